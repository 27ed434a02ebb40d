#pragma once

#include <optional>
#include <string>
#include <vector>

#include "console.hpp"
#include "formats/formula_data.hpp"
#include "quadrat/session.hpp"

namespace quadrat::internal {

/// Reads the formula, with the projection that the command line asks for. Throws FileError, and
/// UsageError also if the result would replace the formula.
quadrat::Formula read_input(const Arguments& arguments, Console& console);

struct Assumed {
  std::vector<int> literals;
  /// For each of those, the item that gave it, as it was typed.
  std::vector<std::string> items;
};

/// What --evidence and --assume give. Throws FileError, and UsageError also if two contradict
/// each other.
Assumed assumed_literals(const Arguments& arguments, Session& session);

/// Those of --show, in rising order. Throws UsageError.
std::optional<std::vector<int>> shown_variables(const Arguments& arguments, const Formula& formula);

}  // namespace quadrat::internal
