#pragma once

#include <string_view>

#include "formats/formula_reader.hpp"

namespace quadrat::internal {

bool is_open_psa(std::string_view start);
/// Reads fault trees in the Open-PSA Model Exchange Format. The variables are the basic events,
/// which are the projection, and then the gates.
FormulaFile read_open_psa(ByteSource& source, const ReadRequest& request);

}  // namespace quadrat::internal
