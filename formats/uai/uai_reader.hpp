#pragma once

#include <string_view>

#include "formats/formula_reader.hpp"

namespace quadrat::internal {

bool is_uai(std::string_view start);

/// Reads a Markov or Bayesian network in the format of the UAI competitions. Its variables and
/// their values are named by their numbers, from 0.
FormulaFile read_uai(ByteSource& source, Weighting weighting);

}  // namespace quadrat::internal
