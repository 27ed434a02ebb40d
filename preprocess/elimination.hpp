#pragma once

#include "core/work.hpp"
#include "preprocess/reduction.hpp"

namespace quadrat::internal {

/// Resolves away variables outside the support where that shrinks the formula, and removes subsumed
/// clauses on the way (Eén and Biere, SAT 2005). Logic that constrains nothing disappears, which
/// is what sets inputs free.
void eliminate_variables(Reduction& reduction, Work budget);

}  // namespace quadrat::internal
