#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/clause_list.hpp"

namespace quadrat::internal {

/// The values of one variable in 64 assignments.
using Column = std::uint64_t;

inline Column truth_of(Lit lit, std::span<const Column> columns) {
  return lit.is_positive() ? columns[lit.var()] : ~columns[lit.var()];
}

/// The way back from a model of the reduced formula to one of the original: the clauses that were
/// removed, each with a literal that may be made true to satisfy it (Järvisalo, Heule and Biere,
/// "Inprocessing rules", IJCAR 2012).
class Reconstruction {
 public:
  /// The first literal is the one that may be made true.
  void push(Clause clause) { removed_.add(clause); }

  void extend(std::span<Column> columns) const;

 private:
  ClauseList removed_;
};

}  // namespace quadrat::internal
