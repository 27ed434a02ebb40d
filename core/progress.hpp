#pragma once

#include <cstdint>
#include <string_view>

#include "quadrat/options.hpp"

namespace quadrat::internal {

inline void ignore_progress(std::string_view, std::uint64_t, std::uint64_t) {}

}  // namespace quadrat::internal
