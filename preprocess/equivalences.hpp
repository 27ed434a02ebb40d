#pragma once

#include "preprocess/reduction.hpp"

namespace quadrat::internal {

/// Keeps one of each set of literals that imply one another through binary clauses.
/// Returns whether there were any.
bool substitute_equivalences(Reduction& reduction);

}  // namespace quadrat::internal
