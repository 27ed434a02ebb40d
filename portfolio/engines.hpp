#pragma once

#include <memory>
#include <vector>

#include "core/formula.hpp"
#include "counter/engine.hpp"

namespace quadrat::internal {

WeightKind weight_kind(const Formula& formula);

/// Throws Unsupported if the user's choice leaves no engine for such weights.
void require_an_engine(EngineChoice choice, WeightKind weights);

/// Settles how far from the truth a count may be. Throws as the above does, and for a faulty
/// guarantee.
CountRequest count_request(const Formula& formula, const Options& options,
                           const Guarantee& guarantee, bool may_estimate);

/// The engines that accept the problem and the question, with the search first. The user's choice
/// narrows them down, unless it would leave none for this question.
std::vector<std::unique_ptr<Engine>> make_engines(Problem& problem, const Question& question);

}  // namespace quadrat::internal
