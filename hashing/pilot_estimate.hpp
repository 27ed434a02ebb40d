#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "hashing/nested_cells.hpp"
#include "hashing/worker.hpp"

namespace quadrat::internal {

/// A first look at a formula through a hash of its own. It tells the counter where to start and the
/// sampler which method is cheapest; no guarantee rests on its being close.
struct PilotEstimate {
  /// One model for each solution, if there are so few that it met them all.
  std::optional<std::vector<Model>> all_solutions;
  /// About log2 of the number of solutions.
  double log2_count = 0;
  ListingCosts costs;

  bool has_no_solution() const { return all_solutions && all_solutions->empty(); }
  /// The level at which a cell holds about `size` solutions, but at most `deepest`.
  std::size_t level_with(double size, std::size_t deepest) const;
};

/// Runs on the first worker alone, so its findings do not depend on the number of threads, and
/// passes the costs it measured, and what its solver has learnt, on to the others.
PilotEstimate take_pilot_estimate(Workers& workers, std::uint64_t seed, std::uint32_t attempt = 0,
                                  const SolutionCallback& report = {});

}  // namespace quadrat::internal
