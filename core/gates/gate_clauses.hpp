#pragma once

#include "core/formula.hpp"

namespace quadrat::internal {

struct GateClauses {
  /// The user's variables keep their numbers, and each helper after them is a function of theirs.
  Formula formula;
  /// Whether the gates read only projected variables. Then the projection defines all helpers, and
  /// all variables that the netlist defines.
  bool is_defined_by_projection;
};

/// States the gates and sums of a formula as clauses, with the same projected solutions. Throws
/// Unsupported above the limits on variables and literals.
GateClauses with_gates_as_clauses(const Formula& formula);

}  // namespace quadrat::internal
