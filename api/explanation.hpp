#pragma once

#include <vector>

#include "core/formula.hpp"
#include "core/progress.hpp"
#include "quadrat/results.hpp"

namespace quadrat::internal {

/// A minimal conflict in the user's terms, or nothing if there is a solution. The assumptions must
/// be literals of the formula.
std::vector<Cause> explanation_of(const Formula& formula, const std::vector<int>& assumptions,
                                  const Progress& progress);

}  // namespace quadrat::internal
