#pragma once

#include <map>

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

inline std::map<Var, WholeWeight> by_variable(const LiteralWeights& weights) {
  std::map<Var, WholeWeight> pairs;
  for (const auto& [lit, weight] : weights) {
    WholeWeight& pair = pairs.try_emplace(pairs.end(), lit.var(), 1, 1)->second;
    (lit.is_positive() ? pair.positive : pair.negative) = weight;
  }
  return pairs;
}

/// Of all values of so many variables, which include the `listed` ones.
inline mpz_class weight_of_free(const std::map<Var, WholeWeight>& listed, std::size_t variables) {
  Product<mpz_class> total;
  for (const auto& [var, weight] : listed) total.multiply_by(weight.positive + weight.negative);
  return total.value() << (variables - listed.size());
}

}  // namespace quadrat::internal
