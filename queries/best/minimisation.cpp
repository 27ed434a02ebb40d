#include "queries/best/minimisation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <map>
#include <numbers>
#include <utility>

#include "core/cancellation.hpp"
#include "core/product.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

/// More than the magnitude of its binary logarithm.
std::uint64_t log_size_of(WideFloat number) {
  return number.is_zero() ? 0 : std::abs(number.bit_width()) + 1;
}

}  // namespace

Minimisation::Minimisation(const Formula& given) : formula_(given) {
  for (const Lit lit : given.ruling_out_weightless()) formula_.clauses.add({lit});
  formula_.weights.reset();
  if (given.objective) {
    take_objective(*given.objective);
    return;
  }
  if (!given.weights)
    throw Unsupported(
        "the formula has no weights and no objective, so say what to minimize or maximize");
  given.require_chances();
  if (given.multiplier < 0)
    throw UnsupportedWeights("the formula's multiplier is negative, so no weight is a chance");
  if (given.multiplier == 0) formula_.clauses.add(std::span<const Lit>());
  if (!given.summed_outside_projection().empty())
    throw Unsupported(
        "the best state of a network is one of all its variables, so it takes no projection");
  weights_ = given.weights;
  take_weights();
}

void Minimisation::add_costs(Var var, const mpz_class& if_true, const mpz_class& if_false) {
  offset_ += std::min(if_true, if_false);
  if (if_true != if_false)
    terms_.push_back({Lit::of(var, if_true > if_false), abs(if_true - if_false)});
}

void Minimisation::take_objective(const Objective& objective) {
  mpz_class denominator = 1;
  for (const auto& [coefficient, lit] : objective.terms)
    denominator = lcm(denominator, coefficient.get_den());
  scale_ = mpq_class(objective.is_maximised ? -1 : 1, denominator);
  std::map<Var, WholeWeight> costs;
  for (const auto& [coefficient, lit] : objective.terms) {
    WholeWeight& both = costs[lit.var()];
    (lit.is_positive() ? both.positive : both.negative) +=
        mpq_class(coefficient / scale_).get_num();
  }
  for (auto [var, both] : costs) {
    const Lit lit = Lit::positive(var);
    if (lit == Netlist::truth) {
      offset_ += both.positive;
    } else if (Netlist::is_gate(lit)) {
      formula_.projection = formula_.projected_variables();
      formula_.gates.define(formula_.variable_count, lit);
      add_costs(formula_.variable_count++, both.positive, both.negative);
    } else {
      add_costs(var, both.positive, both.negative);
    }
  }
}

void Minimisation::take_weights() {
  std::vector<std::pair<Var, WeightPair<WideFloat>>> weighted;
  std::uint64_t size = 0;
  for (const Var var : formula_.projected_variables()) {
    if (weights_->is_neutral(var)) continue;
    const auto [positive, negative] = weights_->of(var);
    weighted.push_back({var, {WideFloat::of(positive), WideFloat::of(negative)}});
    size += std::max(log_size_of(weighted.back().second.positive),
                     log_size_of(weighted.back().second.negative));
  }
  for (const Table& table : formula_.tables) {
    std::uint64_t largest = 0;
    for (std::size_t index = 0; index < table.entries->size(); ++index)
      largest = std::max(largest, log_size_of(table.entries->magnitude(index)));
    size += largest;
  }
  // Finer steps would be lost in the rounding of the entries themselves.
  constexpr int most_fraction_bits = 46;
  fraction_bits_ = std::min(most_fraction_bits, 58 - static_cast<int>(std::bit_width(size)));
  rounded_factors_ = weighted.size() + formula_.tables.size();
  const auto cost_of_weight = [&](WideFloat weight) -> Cost {
    return weight.is_zero() ? forbidden : -weight.fixed_log2(fraction_bits_);
  };

  for (const auto& [var, weight] : weighted) {
    // A literal that weighs 0 is ruled out, so its cost does not matter.
    const WideFloat any = weight.positive.is_zero() ? weight.negative : weight.positive;
    if (!any.is_zero())
      add_costs(var, cost_of_weight(any),
                cost_of_weight(weight.negative.is_zero() ? any : weight.negative));
  }
  for (const Table& table : formula_.tables) {
    throw_if_cancelled();
    std::vector<Cost>& costs = table_costs_.emplace_back(table.entries->size());
    for (std::size_t index = 0; index < costs.size(); ++index)
      costs[index] = cost_of_weight(table.entries->magnitude(index));
    const Cost least = std::ranges::min(costs);
    for (Cost& cost : costs) cost -= cost < forbidden ? least : 0;
    offset_ += least;
  }
}

bool Minimisation::has_small_costs() const {
  mpz_class total;
  for (const Term& term : terms_) total += term.cost;
  return total <= most_cost;
}

mpq_class Minimisation::value_of(const Bits& solution, const mpz_class& cost) const {
  if (!is_by_weight()) return bound_of(cost);
  Product<mpq_class> weight;
  weight.multiply_by(formula_.multiplier);
  for (Var place = 0; place < solution.size(); ++place) {
    const Var var = formula_.projected_variable(place);
    if (!weights_->is_neutral(var))
      weight.multiply_by(weights_->of(var).of(Lit::of(var, solution[place])));
  }
  const auto is_true = [&](Lit lit) { return solution[formula_.place_of(lit.var())]; };
  for (const Table& table : formula_.tables)
    weight.multiply_by(table.entries->exact(entry_of(table, is_true)));
  return weight.value();
}

mpq_class Minimisation::bound_of(const mpz_class& cost) const {
  if (!is_by_weight()) return scale_ * (cost + offset_);
  const mpz_class log = 2 * rounded_factors_ - (cost + offset_);
  const mpz_class whole = log >> fraction_bits_;
  const double fraction =
      std::ldexp(mpz_class(log - (whole << fraction_bits_)).get_d(), -fraction_bits_);
  constexpr double above_rounding = 1 + 0x1p-48;
  const mpq_class mantissa = formula_.multiplier * mpq_class(std::exp2(fraction) * above_rounding);
  return whole < 0 ? mpq_class(mantissa >> -whole.get_si()) : mpq_class(mantissa << whole.get_si());
}

double Minimisation::rounding_error() const {
  return std::expm1(std::ldexp(2 * static_cast<double>(rounded_factors_), -fraction_bits_) *
                    std::numbers::ln2);
}

}  // namespace quadrat::internal
