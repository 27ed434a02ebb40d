#pragma once

#include <cstdint>
#include <functional>
#include <limits>

namespace quadrat::internal {

/// Effort, counted rather than timed so that a seed reproduces a run. The unit is one literal
/// visited by the scan; other steps are weighted to match, and one unit takes about a nanosecond.
using Work = std::uint64_t;

inline constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

/// Called between the bounded steps of a long job, with the work done since the last call. It may
/// do other work there, or abandon the job by throwing.
using Checkpoint = std::function<void(Work)>;

}  // namespace quadrat::internal
