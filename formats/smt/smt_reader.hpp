#pragma once

#include "formats/formula_reader.hpp"

namespace quadrat::internal {

/// Reads a bit-vector formula in SMT-LIB, as docs/formats.md describes it. The bits of its words
/// are the first variables, and every further variable is a function of them.
FormulaFile read_smt_lib(ByteSource& source, Weighting weighting);

/// Reads the text of such a formula again, so that each assertion is a statement, and all other
/// clauses only define helper variables. The words keep their variables, or else it gives nothing.
std::optional<Formula> with_assertions_apart(const Formula& formula);

}  // namespace quadrat::internal
