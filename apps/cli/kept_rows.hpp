#pragma once

#include <string>
#include <vector>

#include "command_line.hpp"
#include "console.hpp"
#include "quadrat/session.hpp"

namespace quadrat::internal {

/// The members of a conflict on one line, which is empty if the row is in a solution.
std::string conflict_of_row(Session& session, std::vector<int> row,
                            const std::vector<int>& assumptions);

/// A cover that begins with the rows of --keep, if that was given. Throws FileError at a row that
/// is no solution, with its conflict.
std::vector<std::vector<int>> cover_with_kept_rows(Session& session, const Arguments& arguments,
                                                   Console& console, CoverOptions options);

}  // namespace quadrat::internal
