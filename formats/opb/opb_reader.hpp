#pragma once

#include <string_view>

#include "formats/formula_reader.hpp"

namespace quadrat::internal {

bool is_opb(std::string_view start);
/// Reads pseudo-Boolean constraints, with PBCount's weights and projection.
FormulaFile read_opb(ByteSource& source, const ReadRequest& request);

}  // namespace quadrat::internal
