#pragma once

#include <gmpxx.h>

#include <optional>
#include <vector>

#include "formats/dimacs/dimacs_context.hpp"

// The lines that KNF and PySAT's CNF+ add to DIMACS. The functions throw FileError.

namespace quadrat::internal {

struct Cardinality {
  std::vector<Lit> literals = {};
  /// Without these, each literal counts as 1.
  std::vector<mpz_class> coefficients = {};
  std::optional<mpz_class> least = {};
  std::optional<mpz_class> most = {};
};

/// What follows the k of "k 2 1 -2 3 0", which asks for at least two of the literals.
Cardinality read_k_line(Tokens words, DimacsContext& context);
/// What follows the w of "w 2*1 3*-2 <= 4".
Cardinality read_weighted_terms(Tokens words, DimacsContext& context);
/// Completes the terms with the "<= 2" of "1 -2 3 <= 2".
Cardinality read_bound(Cardinality terms, Tokens words, const DimacsContext& context);

inline bool is_relation(std::string_view word) { return word == "<=" || word == ">="; }

}  // namespace quadrat::internal
