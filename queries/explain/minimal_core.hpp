#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/cnf.hpp"
#include "core/progress.hpp"

// Each constraint has a *selector*, a literal without which it need not hold. A *core* is a set of
// selectors that cannot all be true. Both functions give places among the selectors, in rising
// order.

namespace quadrat::internal {

/// Any core, or nothing if there is none.
std::optional<std::vector<std::size_t>> some_core(const std::shared_ptr<const Cnf>& cnf,
                                                  std::span<const Lit> selectors);

/// One from which no selector can be left out. All selectors together must be a core.
std::vector<std::size_t> minimal_core(const std::shared_ptr<const Cnf>& cnf,
                                      std::span<const Lit> selectors, const Progress& progress);

}  // namespace quadrat::internal
