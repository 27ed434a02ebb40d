#pragma once

#include <vector>

#include "console.hpp"
#include "quadrat/formula.hpp"

namespace quadrat::internal {

/// Reads the formula, with the projection that the command line asks for. Throws FileError, and
/// UsageError also if the result would replace the formula.
quadrat::Formula read_input(const Arguments& arguments, Console& console);

/// The literals of --evidence and --assume. Throws FileError, and UsageError also if two contradict
/// each other.
std::vector<int> assumed_literals(const Arguments& arguments, const quadrat::Formula& formula);

}  // namespace quadrat::internal
