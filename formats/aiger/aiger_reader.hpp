#pragma once

#include <string_view>

#include "formats/formula_reader.hpp"

namespace quadrat::internal {

bool is_aiger(std::string_view start);
/// Reads one step of a circuit in either form of AIGER 1.9. The variables are its inputs, latches,
/// outputs and bad states, in that order, and the projection is the first two.
FormulaFile read_aiger(ByteSource& source, const ReadRequest& request);

}  // namespace quadrat::internal
