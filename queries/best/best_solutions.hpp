#pragma once

#include <cstddef>
#include <functional>

#include "core/formula.hpp"
#include "counter/options.hpp"
#include "quadrat/results.hpp"
#include "queries/circuits.hpp"

namespace quadrat::internal {

struct BestRequest {
  std::size_t count = 1;
  /// In place of the formula's own. Its gates are added to the formula that it is given.
  std::function<Objective(Formula&)> make_objective = {};
  /// Hears of each better answer on the way, unless it is empty.
  std::function<void(const Best&)> tell = {};
};

/// Races the optimisers, which share their solutions and bounds between rounds. The circuits are
/// those of the formula. Throws NoSolutions or Unsupported.
Best best_solutions(const Formula& formula, const Assumptions& assumptions,
                    const BestRequest& request, const Options& options, Circuits& circuits);

}  // namespace quadrat::internal
