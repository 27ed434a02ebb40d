#pragma once

#include <functional>
#include <memory>

#include "core/random.hpp"
#include "counter/options.hpp"
#include "preprocess/reduction.hpp"
#include "quadrat/count.hpp"
#include "sat/scan/schedule.hpp"
#include "sat/solver/solver.hpp"

namespace quadrat::internal {

/// An engine that takes one kind takes those before it too.
enum class WeightKind { none, not_negative, real, complex };

/// What engines are made from: a preprocessed formula, and the terms of their work. It outlives
/// them.
struct Problem {
  const Options& options;
  const Reduction& reduction;
  /// Of the user's formula.
  WeightKind weights;
  /// The reduction's formula and support, ready to scan.
  std::shared_ptr<const Schedule> schedule;
  /// With all that preprocessing has learnt, for the first engine that takes it.
  std::unique_ptr<Solver> solver;
  /// For what an engine knows of the count, in whole weights, before it is ready. Any thread may
  /// call it.
  std::function<void(const Bounds&)> tell_bounds;
  /// The part of `Bounds::risk` that this problem's bounds may use, and of delta for an estimate
  /// that is only reported. It halves each time that inprocessing replaces the problem.
  double share_of_reports = 1;
  /// Without this, every choice in a circuit decides one of the user's variables.
  bool may_branch_on_hidden = true;
  /// The large ones have mostly binary clauses, and are counted by the envelope or not at all.
  bool is_feature_model = false;
  /// Whether the search may round, and whether it has in a component that it has finished. Every
  /// count and bound of an engine may then be too low by `ScaledInteger::most_error`.
  bool may_round = false;
  mutable bool has_rounded = false;
  /// For the samples of counted components. Only one engine draws at a time.
  mutable RandomStream component_draws{{options.seed, Purpose::exact_draws}, 0};

  /// Whether an exact engine may branch on it. Counting the defined variables along with the
  /// support changes nothing.
  bool is_counted(Var var) const {
    return may_branch_on_hidden ? reduction.role(var) != Role::hidden
                                : !reduction.may_be_eliminated(var);
  }
};

}  // namespace quadrat::internal
