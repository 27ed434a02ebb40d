#include "core/weighted_choice.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/as_long.hpp"

namespace quadrat::internal {

void WeightedChoice::set_weights(std::span<const WideFloat> weights) {
  std::int64_t top = std::numeric_limits<std::int64_t>::min() / 2;
  for (const WideFloat weight : weights) {
    if (!weight.is_zero()) top = std::max(top, weight.bit_width());
  }
  totals_.clear();
  double total = 0;
  for (const WideFloat weight : weights)
    totals_.push_back(total += weight.scaled(-top).to_double());
}

std::size_t WeightedChoice::pick_by_floats(std::uint64_t word) const {
  const double target = static_cast<double>(word) * 0x1p-64 * totals_.back();
  const double margin = static_cast<double>(totals_.size() + 8) * 0x1p-50 * totals_.back();
  const auto above = std::ranges::upper_bound(totals_, target - margin);
  return above != totals_.end() && *above > target + margin ? above - totals_.begin()
                                                            : totals_.size();
}

std::size_t WeightedChoice::pick_exactly(std::span<const mpq_class> weights, std::uint64_t word,
                                         RandomStream& random) {
  std::vector<mpq_class> totals(weights.size());
  std::partial_sum(weights.begin(), weights.end(), totals.begin());
  mpq_class low = 0;
  for (mpq_class width = totals.back();; word = random.word()) {
    width >>= 64;
    low += width * as_long(word);
    const auto above = std::ranges::upper_bound(totals, low);
    if (*above >= low + width) return above - totals.begin();
  }
}

}  // namespace quadrat::internal
