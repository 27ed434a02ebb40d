#pragma once

#include <vector>

#include "core/bits.hpp"
#include "preprocess/reduction.hpp"

namespace quadrat::internal {

/// This is a simplified formula in which each projected variable of the user's still has a literal.
/// Its models, read off at those literals, are the projected solutions.
struct ProjectedCnf {
  /// The reduction must keep the formula's projection.
  ProjectedCnf(const Formula& formula, const Reduction& reduction);

  /// The values of the projected variables, by their places in the projection.
  Bits solution_of(const Model& model) const;

  /// It also has the free variables, and a last one that is true.
  Cnf cnf;
  std::vector<Role> roles;
  /// By the places in the projection.
  std::vector<Lit> literals;
  /// A fixed variable has this literal, or its negation.
  Lit truth;
};

}  // namespace quadrat::internal
