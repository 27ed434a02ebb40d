#pragma once

#include <algorithm>
#include <cstddef>

#include "core/work.hpp"

namespace quadrat::internal {

/// Work for a search that may or may not pay: it has `base` to show that it does, and earns more
/// with each success, up to `ceiling`.
struct Budget {
  Work base = unlimited;
  Work per_success = 0;
  Work ceiling = unlimited;

  Budget capped_at(Work most) const { return {base, per_success, std::min(ceiling, most)}; }
  bool allows(Work spent, std::size_t successes) const {
    return spent < std::min(base + per_success * successes, ceiling);
  }
};

}  // namespace quadrat::internal
