#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>

namespace quadrat::internal {

/// The entries of a table that are not 0 lie between 2^`low` and 2^`high`.
struct ExponentRange {
  std::int64_t low = std::numeric_limits<std::int32_t>::max();
  std::int64_t high = std::numeric_limits<std::int32_t>::min();

  void include(const ExponentRange& other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
  /// For a table of zeros any range will do.
  ExponentRange or_unit() const { return low <= high ? *this : ExponentRange{0, 0}; }
  std::int64_t middle() const { return (low + high) / 2; }
  ExponentRange shifted(std::int64_t by) const { return {low + by, high + by}; }
  /// It leaves room for the sum of 2^60 such entries.
  bool suits_doubles() const { return low >= -960 && high <= 960; }
};

inline ExponentRange range_of(std::span<const double> numbers) {
  std::uint32_t least = ~0U;
  std::uint32_t most = 0;
  for (const double number : numbers) {
    const auto biased = static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(number) >> 52U);
    // That of 0 wraps around.
    least = std::min(least, biased - 1);
    most = std::max(most, biased);
  }
  if (most == 0) return {};
  return {std::int64_t{least} + 1 - 1023, std::int64_t{most} + 1 - 1023};
}

}  // namespace quadrat::internal
