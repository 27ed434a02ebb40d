#pragma once

#include <cstdint>
#include <limits>

namespace quadrat {

/// Effort, counted rather than timed so that a seed reproduces a run. The unit is one literal
/// visited by the scan; other steps are weighted to match, and one unit takes about a nanosecond.
using Work = std::uint64_t;

inline constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

}  // namespace quadrat
