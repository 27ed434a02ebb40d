#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/formula.hpp"
#include "formats/bytes/byte_source.hpp"

namespace quadrat::internal {

struct ReadRequest {
  Weighting weighting = Weighting::keep;
  /// One of `format_names()`. If it is empty, the content decides.
  std::string_view format = {};
  /// Beside which a model's imports and a circuit's model are found. It is empty for text that is
  /// not in a file.
  std::string path = {};
};

/// What the reader of any format gives.
struct FormulaFile {
  Formula formula;
  std::vector<std::string> warnings;
  /// Any other format would be lost if the formula were written back to its file.
  bool is_dimacs = false;
  std::vector<std::string> imported_paths = {};
};

std::vector<std::string_view> format_names();

/// Throws FileError with "name:line: cause", and std::invalid_argument for an unknown format.
FormulaFile read_formula_file(std::unique_ptr<ByteSource> source, const ReadRequest& request = {});

}  // namespace quadrat::internal
