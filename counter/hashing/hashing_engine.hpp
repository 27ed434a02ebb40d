#pragma once

#include <memory>

#include "counter/engine.hpp"
#include "counter/problem.hpp"

namespace quadrat::internal {

/// Approximate counting and almost uniform sampling by XOR hashing, in the manner of ApproxMC
/// (Chakraborty, Meel and Vardi, CP 2013) and UniGen (the same, DAC 2014): Theorems 1 and 2 of
/// docs/guarantees.md. A pilot estimate comes first. Weights become helper variables.
std::unique_ptr<Engine> make_hashing_engine(Problem& problem, bool has_rivals);

/// Its `claim_to_risk` on this problem, which weights lower.
double hashing_claim(const Problem& problem);

inline constexpr EngineKind hashing_engine{.name = "hashing",
                                           .choice = EngineChoice::hashing,
                                           .weights = WeightKind::not_negative,
                                           .compiles = false,
                                           .make = make_hashing_engine,
                                           .claim_to_risk = hashing_claim};

}  // namespace quadrat::internal
