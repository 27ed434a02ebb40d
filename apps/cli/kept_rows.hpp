#pragma once

#include <vector>

#include "command_line.hpp"
#include "console.hpp"
#include "quadrat/session.hpp"

namespace quadrat::internal {

/// A cover that begins with the rows of --keep, if that was given. Throws FileError at a row that
/// is no solution, with its conflict.
std::vector<std::vector<int>> cover_with_kept_rows(Session& session, const Arguments& arguments,
                                                   Console& console, CoverOptions options);

}  // namespace quadrat::internal
