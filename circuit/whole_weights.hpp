#pragma once

#include "circuit/circuit.hpp"
#include "core/formula.hpp"
#include "core/product.hpp"

namespace quadrat::internal {

/// A formula's real weights as whole numbers, by the places in its projection.
struct WholeWeights {
  explicit WholeWeights(const Formula& formula) {
    Product<mpq_class> factors;
    for (Var place = 0; formula.weights && place < formula.projected_count(); ++place) {
      const auto [whole, factor] =
          factored(formula.weights->complex_of(formula.projected_variable(place)));
      factors.multiply_by(factor.as_real());
      for (const Lit lit : {Lit::positive(place), Lit::negative(place)}) {
        if (whole.of(lit).as_real() != 1) literals.emplace_back(lit, whole.of(lit).as_real());
      }
    }
    scale = factors.value();
  }

  /// The two of a variable are never both 0.
  LiteralWeights literals;
  /// What they have been divided by, in all.
  mpq_class scale;
};

}  // namespace quadrat::internal
