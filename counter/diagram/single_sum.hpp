#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <optional>

#include "circuit/circuit.hpp"
#include "core/formula.hpp"

namespace quadrat::internal {

/// The total weight of the solutions, if the formula is one sum of projected variables and some
/// unit clauses on such, and a table of its totals fits the memory. That table is the layer of the
/// sum's diagram, without the nodes: the textbook's dynamic programme.
std::optional<mpz_class> count_single_sum(const Formula& formula, const LiteralWeights& weights,
                                          std::size_t bytes);

}  // namespace quadrat::internal
