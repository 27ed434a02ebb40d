#pragma once

#include <string_view>

#include "formats/formula_reader.hpp"

// The formats of feature models, as docs/formats.md describes them.

namespace quadrat::internal {

bool is_uvl(std::string_view start);
FormulaFile read_uvl(ByteSource& source, const ReadRequest& request);

bool is_featureide(std::string_view start);
FormulaFile read_featureide(ByteSource& source, const ReadRequest& request);

/// SPLOT's format, which FeatureIDE writes too.
bool is_sxfm(std::string_view start);
FormulaFile read_sxfm(ByteSource& source, const ReadRequest& request);

}  // namespace quadrat::internal
