#pragma once

#include <string_view>

#include "formats/formula_reader.hpp"

namespace quadrat::internal {

bool is_bif(std::string_view start);

/// Reads a Bayesian network in the Bayesian Interchange Format, as docs/formats.md describes it.
FormulaFile read_bif(ByteSource& source, Weighting weighting);

}  // namespace quadrat::internal
