#pragma once

#include "preprocess/reduction.hpp"

namespace quadrat::internal {

/// Removes the variables that unit propagation fixes.
void propagate_units(Reduction& reduction);

}  // namespace quadrat::internal
