#pragma once

#include <string>
#include <string_view>

#include "formats/formula_reader.hpp"

namespace quadrat::internal {

bool is_circuit(std::string_view start);

/// Reads a circuit in the format of d4 or c2d, together with the model that lies beside it, if one
/// does. Throws FileError.
FormulaFile read_circuit(ByteSource& source, const ReadRequest& request);

/// Where the model of the circuit at this path is kept.
inline std::string model_path_of(const std::string& circuit_path) {
  return circuit_path + ".quadrat.json";
}

}  // namespace quadrat::internal
