#include "formats/expressions/quotient.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace quadrat::internal {
namespace {

LinearForm times(const LinearForm& left, const LinearForm& right, Netlist& gates) {
  constexpr std::size_t most_terms = 1'000'000;
  constexpr std::size_t most_limbs = 20'000'000;
  const auto limbs = [](const LinearForm& form) {
    std::size_t total = 0;
    for (const auto& [number, lit] : form)
      total += mpz_size(number.get_num_mpz_t()) + mpz_size(number.get_den_mpz_t());
    return total;
  };
  if (left.size() * right.size() > most_terms ||
      limbs(left) * right.size() + limbs(right) * left.size() > most_limbs) {
    throw std::invalid_argument(fmt::format(
        "multiplied out, a product is above the limit of {} terms, or has too many digits",
        most_terms));
  }
  LinearForm product;
  for (const auto& [factor, lit] : left) {
    for (const auto& [other_factor, other] : right)
      product.emplace_back(factor * other_factor, lit == other ? lit : gates.all_of({lit, other}));
  }
  return product;
}

LinearForm times(LinearForm form, const std::optional<LinearForm>& factor, Netlist& gates) {
  return factor ? times(form, *factor, gates) : std::move(form);
}

Lit form_within(const LinearForm& form, int least, int most, Netlist& gates) {
  mpz_class scale = 1;
  for (const auto& [coefficient, lit] : form) scale = lcm(scale, coefficient.get_den());
  std::vector<Netlist::Term> terms;
  for (const auto& [coefficient, lit] : form)
    terms.push_back({coefficient.get_num() * (scale / coefficient.get_den()), lit});
  return gates.sum_within(terms, least < 0 ? std::nullopt : std::optional<mpz_class>(least),
                          most > 0 ? std::nullopt : std::optional<mpz_class>(most));
}

bool is_constant(const LinearForm& form) {
  return std::ranges::all_of(form, [](const auto& term) { return term.second == Netlist::truth; });
}

}  // namespace

void Quotient::negate() {
  for (auto& [coefficient, lit] : numerator) coefficient = -coefficient;
}

bool Quotient::is_constant() const { return !denominator && internal::is_constant(numerator); }

Quotient sum_of(Quotient left, Quotient right, Netlist& gates) {
  LinearForm total = times(std::move(left.numerator), right.denominator, gates);
  for (auto& term : times(std::move(right.numerator), left.denominator, gates))
    total.push_back(std::move(term));
  if (left.denominator) right.denominator = times(*left.denominator, right.denominator, gates);
  return {std::move(total), std::move(right.denominator),
          gates.all_of({left.is_defined, right.is_defined})};
}

Quotient product_of(const Quotient& left, const Quotient& right, Netlist& gates) {
  return {times(left.numerator, right.numerator, gates),
          left.denominator ? times(*left.denominator, right.denominator, gates) : right.denominator,
          gates.all_of({left.is_defined, right.is_defined})};
}

Quotient reciprocal_of(Quotient number, Netlist& gates) {
  const Lit is_defined =
      gates.all_of({number.is_defined, ~form_within(number.numerator, 0, 0, gates)});
  LinearForm numerator = number.denominator.value_or(LinearForm{{1, Netlist::truth}});
  if (!is_constant(number.numerator) || is_defined == ~Netlist::truth)
    return {std::move(numerator), std::move(number.numerator), is_defined};
  mpq_class divisor;
  for (const auto& [part, lit] : number.numerator) divisor += part;
  for (auto& [coefficient, lit] : numerator) coefficient /= divisor;
  return {std::move(numerator), std::nullopt, is_defined};
}

Lit sign_within(const Quotient& number, int least, int most, Netlist& gates) {
  Lit holds = form_within(number.numerator, least, most, gates);
  const auto is_negative = [](const auto& term) { return term.first < 0; };
  if (number.denominator && std::ranges::any_of(*number.denominator, is_negative)) {
    const Lit is_mirrored = form_within(*number.denominator, -1, -1, gates);
    const Lit mirror_holds = form_within(number.numerator, -most, -least, gates);
    holds = gates.any_of(
        {gates.all_of({~is_mirrored, holds}), gates.all_of({is_mirrored, mirror_holds})});
  }
  return gates.all_of({number.is_defined, holds});
}

}  // namespace quadrat::internal
