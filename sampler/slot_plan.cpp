#include "sampler/slot_plan.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace quadrat {

std::uint64_t slots_needed(double mean_size, double epsilon) {
  constexpr double margin = 1 + 1e-9;  // for the rounding of floating point
  constexpr double most = 0x1p63;
  const double slots = std::ceil((mean_size + std::sqrt(mean_size / epsilon)) * margin);
  return static_cast<std::uint64_t>(std::min(slots, most));
}

SlotPlan plan_slots(const mpz_class& count_bound, std::size_t width, double epsilon,
                    bool whole_cells) {
  // Beside the solutions it lists, a trial pays about this many solver calls for setting up its
  // XORs and for proving that the cell has no more.
  constexpr double calls_per_trial = 3;
  constexpr std::size_t largest_cell_log2 = 5;

  const std::size_t count_log2 = mpz_sizeinbase(count_bound.get_mpz_t(), 2);
  const std::size_t first = std::min(width, count_log2 - std::min(count_log2, largest_cell_log2));
  SlotPlan best;
  double least_cost = std::numeric_limits<double>::infinity();
  for (std::size_t level = first; level <= std::min(width, count_log2); ++level) {
    const double mean = mpq_class(count_bound, mpz_class(1) << level).get_d();
    // A cell cannot overflow slots for all its points.
    const std::uint64_t points = std::uint64_t{1} << std::min<std::size_t>(width - level, 63);
    const std::uint64_t slots = std::min(slots_needed(mean, epsilon), points);
    const double yield = whole_cells ? mean : mean / static_cast<double>(slots);
    const double cost = (mean + calls_per_trial) / yield;
    if (cost < least_cost) {
      least_cost = cost;
      best = {level, slots};
    }
  }
  return best;
}

}  // namespace quadrat
