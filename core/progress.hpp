#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace quadrat::internal {

/// Told that `done` of a phase's `total` steps are finished; `total` is 0 when unknown. Calls may
/// come from any worker, but never two at once.
using Progress =
    std::function<void(std::string_view phase, std::uint64_t done, std::uint64_t total)>;

inline void ignore_progress(std::string_view, std::uint64_t, std::uint64_t) {}

}  // namespace quadrat::internal
