#pragma once

#include <string_view>

#include "formats/formula_reader.hpp"

// Formats of Bayesian networks that are not read. They are recognised only to be named.

namespace quadrat::internal {

bool is_other_network(std::string_view start);
/// Throws FileError.
FormulaFile refuse_other_network(ByteSource& source, Weighting weighting);

}  // namespace quadrat::internal
