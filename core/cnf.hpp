#pragma once

#include <cstddef>
#include <vector>

#include "core/clause_list.hpp"

namespace quadrat::internal {

/// What the engines work on: sorted clauses, none with a variable twice.
struct Cnf {
  Var variable_count = 0;
  ClauseList clauses;
  /// Some clauses spell out the user's XOR lines, so Gaussian elimination is worth starting early.
  bool encodes_xors = false;

  std::size_t literal_slots() const { return 2 * std::size_t{variable_count}; }
  std::size_t size() const { return clauses.literals().size(); }

  /// For each variable, the number of clauses that hold it.
  std::vector<std::uint32_t> incidence() const {
    std::vector<std::uint32_t> counts(variable_count);
    for (const Lit lit : clauses.literals()) ++counts[lit.var()];
    return counts;
  }
};

}  // namespace quadrat::internal
