#pragma once

#include <gmpxx.h>

#include <vector>

#include "circuit/evaluator.hpp"

namespace quadrat::internal {

/// For each literal, the exact derivative of the root's value by its weight (Darwiche, JACM 2003).
/// The evaluator must be up to date.
std::vector<mpz_class> derivatives_of(const Circuit& circuit, const Evaluator& evaluator);

}  // namespace quadrat::internal
