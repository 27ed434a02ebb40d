#pragma once

#include <span>
#include <vector>

#include "core/bits.hpp"
#include "core/formula.hpp"

// Between a solution as literals, and as a bit for each place in the projection.

namespace quadrat::internal {

/// The literals are in rising order, and may have other variables too.
inline Bits projected_values(const Formula& formula, std::span<const Lit> literals) {
  Bits values(formula.projected_count());
  Var place = 0;
  for (const Lit lit : literals) {
    if (place < values.size() && lit.var() == formula.projected_variable(place)) {
      values[place++] = lit.is_positive();
    }
  }
  return values;
}

inline std::vector<Lit> projected_literals(const Formula& formula, const Bits& values) {
  std::vector<Lit> literals(values.size());
  for (Var place = 0; place < values.size(); ++place) {
    literals[place] = Lit::of(formula.projected_variable(place), values[place]);
  }
  return literals;
}

}  // namespace quadrat::internal
