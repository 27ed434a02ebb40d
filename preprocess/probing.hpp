#pragma once

#include "core/work.hpp"
#include "preprocess/reduction.hpp"

namespace quadrat::internal {

/// Propagates both values of many variables at once, and adds as clauses the units and
/// equivalences that this reveals. Returns whether there were any.
bool probe(Reduction& reduction, Work budget);

}  // namespace quadrat::internal
