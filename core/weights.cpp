#include "core/weights.hpp"

namespace quadrat::internal {

std::pair<GaussianWeight, ComplexFraction> factored(const ComplexWeights& weight) {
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

ComplexWeights Weights::complex_of(Var var) const {
  auto [positive, negative] = of(var);
  const auto entry = imaginary.find(var);
  if (entry == imaginary.end()) return {std::move(positive), std::move(negative)};
  return {{positive, entry->second.positive}, {negative, entry->second.negative}};
}

void Weights::set(Var var, const ComplexWeights& weight) {
  listed.insert_or_assign(listed.end(), var, Weight{weight.positive.real, weight.negative.real});
  if (weight.positive.is_real() && weight.negative.is_real()) {
    imaginary.erase(var);
  } else {
    imaginary[var] = {weight.positive.imaginary, weight.negative.imaginary};
    is_complex = true;
  }
}

}  // namespace quadrat::internal
