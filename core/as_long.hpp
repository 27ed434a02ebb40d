#pragma once

#include <cstdint>

namespace quadrat::internal {

static_assert(sizeof(long) == sizeof(std::int64_t), "Quadrat needs a 64-bit processor");

/// For GMP's classes, which do not take the long long that these types are on macOS.
constexpr long as_long(std::int64_t number) { return number; }
constexpr unsigned long as_long(std::uint64_t number) { return number; }

}  // namespace quadrat::internal
