#pragma once

#include <gmpxx.h>

#include <numeric>
#include <optional>
#include <vector>

#include "core/clause_list.hpp"

namespace quadrat {

/// Leaves room for a second copy of the formula below the SAT solver's own limit of 2^28.
inline constexpr Var max_variable_count = 50'000'000;

/// A problem as the user states it.
struct Formula {
  Var variable_count = 0;
  ClauseList clauses;
  /// The XOR of each list of literals is true.
  ClauseList xors;
  /// In rising order. Without one, all variables count.
  std::optional<std::vector<Var>> projection;
  /// Left by a preprocessor: the count is this many times the number of solutions.
  mpz_class multiplier = 1;

  std::vector<Var> all_variables() const {
    std::vector<Var> all(variable_count);
    std::iota(all.begin(), all.end(), Var{0});
    return all;
  }
  std::vector<Var> projected_variables() const {
    return projection ? *projection : all_variables();
  }

  bool operator==(const Formula&) const = default;
};

}  // namespace quadrat
