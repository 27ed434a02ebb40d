#pragma once

#include "core/formula.hpp"

namespace quadrat::internal {

/// States the discrete variables and tables of a formula as clauses, for all that knows no tables.
/// The user's variables keep their numbers, and each helper after them is a function of theirs.
///
/// If the weights are kept, so is the count, and the projection grows by the variables that then
/// have to count. Otherwise the projected solutions are kept.
Formula with_tables_as_clauses(const Formula& formula, Weighting weighting);

}  // namespace quadrat::internal
