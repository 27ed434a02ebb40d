#pragma once

#include "formats/formula_reader.hpp"

namespace quadrat::internal {

/// Reads the forms of DIMACS that docs/formats.md lists.
FormulaFile read_dimacs(ByteSource& text, Weighting weighting);
/// The same, but the lines are cubes even without a header.
FormulaFile read_dnf(ByteSource& text, Weighting weighting);

}  // namespace quadrat::internal
