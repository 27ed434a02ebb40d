#pragma once

#include "preprocess/budget.hpp"
#include "preprocess/reduction.hpp"

namespace quadrat::internal {

/// Finds defined variables that are fixed, or equal to another literal, in every model, and adds
/// the clauses that say so. Random models suggest them, and the oracle proves or refutes each ("SAT
/// sweeping", Kuehlmann, ICCAD 2004). Returns whether it has found any.
bool expose_duplicates(Reduction& reduction, const Budget& budget);

}  // namespace quadrat::internal
