#pragma once

#include <gmpxx.h>

#include <map>
#include <utility>

#include "core/literal.hpp"

namespace quadrat::internal {

/// The weights of a variable's two literals.
template <class Number>
struct WeightPair {
  Number positive;
  Number negative;

  const Number& of(Lit lit) const { return lit.is_positive() ? positive : negative; }
  bool operator==(const WeightPair&) const = default;
};

using Weight = WeightPair<mpq_class>;
using WholeWeight = WeightPair<mpz_class>;

/// The least whole numbers in the same ratio. The weights must not both be 0.
inline WholeWeight in_lowest_terms(const Weight& weight) {
  const mpz_class positive = weight.positive.get_num() * weight.negative.get_den();
  const mpz_class negative = weight.negative.get_num() * weight.positive.get_den();
  const mpz_class divisor = gcd(positive, negative);
  return {positive / divisor, negative / divisor};
}

/// The same, and the factor that has been taken out. Equal weights, even 0, become 1.
inline std::pair<WholeWeight, mpq_class> factored(const Weight& weight) {
  if (weight.positive == weight.negative) return {{1, 1}, weight.positive};
  WholeWeight whole = in_lowest_terms(weight);
  const Lit not_zero = Lit::of(0, whole.positive != 0);
  mpq_class factor = weight.of(not_zero) / whole.of(not_zero);
  return {std::move(whole), std::move(factor)};
}

/// A solution weighs the product of its literals' weights. Only projected variables take part.
struct Weights {
  std::map<Var, Weight> listed;
  /// What both literals of any other variable weigh.
  mpq_class unlisted = 1;

  Weight of(Var var) const {
    const auto entry = listed.find(var);
    return entry != listed.end() ? entry->second : Weight{unlisted, unlisted};
  }
  bool operator==(const Weights&) const = default;
};

}  // namespace quadrat::internal
