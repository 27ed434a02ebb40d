#pragma once

#include <gmpxx.h>

#include <map>
#include <utility>

#include "core/complex.hpp"
#include "core/literal.hpp"

namespace quadrat::internal {

enum class Weighting { keep, drop };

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
using ComplexWeights = WeightPair<ComplexFraction>;
using GaussianWeight = WeightPair<GaussianInteger>;

inline WholeWeight as_real(const GaussianWeight& weight) {
  return {weight.positive.as_real(), weight.negative.as_real()};
}

/// The least whole numbers in the same ratio, and the factor that has been taken out. Equal
/// weights, even 0, become 1.
inline std::pair<GaussianWeight, ComplexFraction> factored(const ComplexWeights& weight) {
  const auto& [positive, negative] = weight;
  if (positive == negative) return {{1, 1}, positive};
  mpz_class numerator = 0;
  mpz_class denominator = 1;
  for (const mpq_class* part :
       {&positive.real, &positive.imaginary, &negative.real, &negative.imaginary}) {
    numerator = gcd(numerator, part->get_num());
    denominator = lcm(denominator, part->get_den());
  }
  const auto whole = [&](const mpq_class& part) -> mpz_class {
    if (part == 0) return {};
    return part.get_num() / numerator * (denominator / part.get_den());
  };
  return {{{whole(positive.real), whole(positive.imaginary)},
           {whole(negative.real), whole(negative.imaginary)}},
          mpq_class(numerator, denominator)};
}

/// A solution weighs the product of its literals' weights. Only projected variables take part.
struct Weights {
  /// The real parts.
  std::map<Var, Weight> listed;
  /// What both literals of any other variable weigh.
  mpq_class unlisted = 1;

  /// The count is then given as a complex number, even if all imaginary parts are 0.
  bool is_complex = false;
  /// Of some of the listed variables, and of the formula's multiplier.
  std::map<Var, Weight> imaginary = {};
  mpq_class imaginary_multiplier = 0;

  /// The real parts.
  Weight of(Var var) const {
    const auto entry = listed.find(var);
    return entry != listed.end() ? entry->second : Weight{unlisted, unlisted};
  }
  ComplexWeights complex_of(Var var) const {
    auto [positive, negative] = of(var);
    const auto entry = imaginary.find(var);
    if (entry == imaginary.end()) return {std::move(positive), std::move(negative)};
    return {{positive, entry->second.positive}, {negative, entry->second.negative}};
  }

  /// Whether both of its literals weigh 1.
  bool is_neutral(Var var) const { return !imaginary.contains(var) && of(var) == Weight{1, 1}; }
  bool is_zero(Lit lit) const { return complex_of(lit.var()).of(lit).is_zero(); }

  /// An imaginary part makes the weights complex.
  void set(Var var, const ComplexWeights& weight) {
    listed.insert_or_assign(listed.end(), var, Weight{weight.positive.real, weight.negative.real});
    if (weight.positive.is_real() && weight.negative.is_real()) {
      imaginary.erase(var);
    } else {
      imaginary[var] = {weight.positive.imaginary, weight.negative.imaginary};
      is_complex = true;
    }
  }

  bool operator==(const Weights&) const = default;
};

}  // namespace quadrat::internal
