#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/formula.hpp"
#include "formats/bytes/byte_source.hpp"

namespace quadrat::internal {

/// What the reader of any format gives.
struct FormulaFile {
  Formula formula;
  std::vector<std::string> warnings;
  /// Any other format would be lost if the formula were written back to its file.
  bool is_dimacs = false;
};

/// Reads a formula in the format that its content shows. Throws FileError with "name:line: cause".
FormulaFile read_formula_file(std::unique_ptr<ByteSource> source,
                              Weighting weighting = Weighting::keep);

}  // namespace quadrat::internal
