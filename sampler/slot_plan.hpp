#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <optional>

#include "sampler/request.hpp"

namespace quadrat::internal {

/// A trial lists a random cell at `level` into this many slots, or more if it needs them, and
/// draws one.
struct SlotPlan {
  std::size_t level = 0;
  std::uint64_t slots = 1;
  /// About how many solver calls a sample takes.
  double calls_per_sample = 0;
};

/// The fewest slots that keep every solution's chance within a factor 1 + epsilon of uniform, when
/// a cell's mean size is at most `mean_size`: Theorem 2 of docs/guarantees.md.
std::uint64_t slots_needed(double mean_size, double epsilon);

/// The cheapest plan for at most `count_bound` solutions over `width` variables, if the bound is
/// likely to be `slack` times their number.
SlotPlan plan_slots(const mpz_class& count_bound, double slack, std::size_t width, double epsilon);

/// A closer count costs more, and lets each sample cost less.
struct SlotBudget {
  Guarantee count;
  /// For the count and all samples.
  double calls = 0;
};

/// A count that is `known` already is kept, unless it is too unsure or a new one halves the cost.
SlotBudget budget_slots(const SampleRequest& request, std::optional<Guarantee> known = {});

}  // namespace quadrat::internal
