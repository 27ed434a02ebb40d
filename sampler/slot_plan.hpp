#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>

namespace quadrat {

/// A trial lists a random cell at `level`, and fails if it has more solutions than `slots`.
struct SlotPlan {
  std::size_t level = 0;
  std::uint64_t slots = 1;
};

/// The fewest slots that keep every solution's chance within a factor 1 + epsilon of uniform, when
/// a cell's mean size is at most `mean_size`: Theorem 2 of docs/guarantees.md.
std::uint64_t slots_needed(double mean_size, double epsilon);

/// The cheapest plan for at most `count_bound` solutions over `width` variables. A trial gives one
/// sample at most, or with `whole_cells` all that it lists.
SlotPlan plan_slots(const mpz_class& count_bound, std::size_t width, double epsilon,
                    bool whole_cells);

}  // namespace quadrat
