#pragma once

#include <vector>

#include "console.hpp"
#include "formats/formula_data.hpp"
#include "quadrat/session.hpp"

namespace quadrat::internal {

/// What a command works with.
struct Run {
  const Arguments& arguments;
  Console& console;
  Session& session;
  std::vector<int> assumptions;

  const Formula& formula() const { return FormulaAccess::contents(session.formula()); }

  /// For a command that has found none.
  NoSolutions no_solutions() const {
    if (!assumptions.empty()) return NoSolutions("under the assumptions, there are no solutions");
    return NoSolutions(formula().weights ? "the formula has no solutions that weigh anything"
                                         : "the formula has no solutions");
  }
};

}  // namespace quadrat::internal
