#pragma once

#include <cstddef>

namespace quadrat::internal {

/// Objects that different threads write to are aligned to this, so that they share no line.
inline constexpr std::size_t cache_line = 64;

inline constexpr unsigned max_threads = 1024;

}  // namespace quadrat::internal
