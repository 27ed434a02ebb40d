#pragma once

#include <gmpxx.h>

#include <vector>

#include "circuit/circuit.hpp"
#include "counter/diagram/bdd.hpp"

namespace quadrat::internal {

/// A formula's projected solutions as a finished decision diagram.
struct Diagram {
  Bdd bdd;
  Bdd::Edge root;
  /// For each level that has nodes, its variable's place in the projection.
  std::vector<Var> places;
  Var projected_count;

  bool has_solutions() const { return root != Bdd::zero; }
  /// The total weight of the solutions. No weight may be negative, nor both of a variable 0. It
  /// holds numbers for only a few layers at a time, where a circuit needs one for each node.
  mpz_class count(const LiteralWeights& weights) const;
  Circuit circuit() const;
};

}  // namespace quadrat::internal
