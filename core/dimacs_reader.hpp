#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/formula.hpp"

namespace quadrat {

enum class Weighting { keep, drop };

struct DimacsFile {
  Formula formula;
  std::vector<std::string> warnings;
};

/// Reads the forms listed in docs/formats.md. Throws FileError with "name:line: cause".
DimacsFile parse_dimacs(std::string_view text, const std::string& name,
                        Weighting weighting = Weighting::keep);

}  // namespace quadrat
