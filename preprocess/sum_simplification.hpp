#pragma once

#include <optional>

#include "core/formula.hpp"

namespace quadrat::internal {

/// Shortens the long sums that a formula requires, by the fixed and equivalent literals that its
/// other constraints imply. Once a sum is clauses, preprocessing can do little with it. The result
/// has the same solutions. There is none if the formula has no such sum, or few clauses.
std::optional<Formula> with_shorter_sums(const Formula& formula);

}  // namespace quadrat::internal
