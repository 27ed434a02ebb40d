#pragma once

#include "preprocess/reduction.hpp"

namespace quadrat::internal {

/// Arjun's ExplicitSearch: drops from the support the variables that gates define, also by way of
/// variables that are not projected, and orders the rest with the likeliest inputs first.
void drop_gate_outputs(Reduction& reduction);

}  // namespace quadrat::internal
