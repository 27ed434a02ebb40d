#pragma once

#include <functional>
#include <memory>

#include "crew/crew.hpp"
#include "engines/options.hpp"
#include "preprocess/reduction.hpp"
#include "quadrat/count.hpp"
#include "scan/schedule.hpp"
#include "solver/solver.hpp"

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
  /// Reports outlive the problem, which a smaller one may replace. So they may take only this part
  /// of `Bounds::risk`, and an estimate that is not the answer only this part of its delta.
  double share_of_reports = 1;

  /// Those of other processes too.
  unsigned worker_count() const {
    return options.threads + (options.crew != nullptr ? options.crew->size() : 0);
  }
};

}  // namespace quadrat::internal
