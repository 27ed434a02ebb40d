#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <optional>

#include "circuit/circuit.hpp"
#include "core/formula.hpp"
#include "core/work.hpp"

namespace quadrat::internal {

/// The total weight of the solutions, if the formula is one sum of projected variables and some
/// unit clauses on such. It keeps a table of the totals, which is the textbook's dynamic programme,
/// and does not begin if that would take more than the memory or the work.
std::optional<mpz_class> count_single_sum(const Formula& formula, const LiteralWeights& weights,
                                          std::size_t bytes, Work work);

}  // namespace quadrat::internal
