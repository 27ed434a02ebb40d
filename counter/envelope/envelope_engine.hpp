#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "counter/engine.hpp"
#include "counter/envelope/problem.hpp"
#include "counter/problem.hpp"

namespace quadrat::internal {

/// What the envelope works on.
struct EnvelopeJob {
  const Options& options;
  /// The literals of the problem, or what takes as long.
  std::size_t size = 0;
  /// It is called when the engine begins, and gives nothing if the count is plainly 0.
  std::function<std::optional<EnvelopeProblem>()> make_problem;
  /// Clauses that have a model just if there is a solution, or with weights one that weighs
  /// anything.
  std::function<Cnf(Weighting)> make_clauses;
  /// Turns the problem's models into the caller's, with samples of the components that are left
  /// out.
  std::function<void(const CountedComponents&, std::span<Model>)> finish;
  /// As in a Problem.
  std::function<void(const Bounds&)> tell_bounds;
  double share_of_reports = 1;
  /// It then uses its whole turns, however poor its prospects seem.
  bool is_favoured = false;
};

/// Rejection sampling with a weighted mini-bucket bound as the proposal (Liu, Fisher and Ihler,
/// NIPS 2015), and counting by the Gamma Bernoulli scheme (Huber, 2017): Theorems 5 and 6 of
/// docs/guarantees.md. The cost depends on how tight the bound is, and not on the count.
/// It cannot use negative weights. With no rivals, it throws Unsupported if it has to give up.
std::unique_ptr<Engine> make_envelope_engine(EnvelopeJob job, bool has_rivals);
std::unique_ptr<Engine> make_envelope_engine(Problem& problem, bool has_rivals);
/// For a formula's tables as they are. It must suit a BitEncoding, and outlive the engine, whose
/// counts lack the multiplier and whose models are the formula's.
std::unique_ptr<Engine> make_table_envelope(const Formula& formula, const Options& options,
                                            std::function<void(const Bounds&)> tell_bounds,
                                            bool has_rivals);

/// The Karp-Luby estimator for a formula in disjunctive normal form (Karp and Luby, 1983), whose
/// cubes take the place of the envelope's tables. Returns null if the problem has another form.
std::unique_ptr<Engine> make_union_engine(Problem& problem, bool has_rivals);

// A smaller delta costs it only the logarithm, so it claims little.
inline constexpr EngineKind envelope_engine{.name = "the envelope",
                                            .choice = EngineChoice::envelope,
                                            .weights = WeightKind::not_negative,
                                            .compiles = false,
                                            .make = make_envelope_engine,
                                            .claim_to_risk = [](const Problem&) { return 1.0; }};

}  // namespace quadrat::internal
