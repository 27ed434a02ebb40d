#include "portfolio/simplified.hpp"

#include <algorithm>
#include <utility>

namespace quadrat::internal {
namespace {

/// Gives `simplified`, which has the reduction's clauses, the same weighted count.
void carry_weights(const Formula& formula, const Reduction& reduction, Formula& simplified) {
  Weights& weights = simplified.weights.emplace();
  weights.is_complex = formula.is_complex();
  for (const Var var : *simplified.projection) {
    if (reduction.role(var) != Role::weighted) continue;
    const GaussianWeight& weight = reduction.weights().at(reduction.original(var));
    weights.set(var, {as_fraction(weight.positive), as_fraction(weight.negative)});
  }

  // Many counters read only whole multipliers, so one more variable carries the factor.
  const Var carrier = simplified.variable_count++;
  simplified.clauses.add({Lit::positive(carrier)});
  simplified.projection->push_back(carrier);
  ComplexFraction factor = reduction.complex_factor();
  if (formula.is_complex()) {
    factor *= formula.complex_multiplier();
    simplified.multiplier = 1;
  } else if (!is_natural(simplified.multiplier)) {
    factor *= mpq_class(abs(simplified.multiplier));
    simplified.multiplier = sgn(simplified.multiplier);  // a negative weight could not be sampled
  }
  weights.set(carrier, {factor, 1});
}

}  // namespace

SimplifiedFormula restate(const Formula& formula, Reduction reduction) {
  reduction.compact();
  std::vector<Var> support = reduction.support();
  std::ranges::sort(support);

  SimplifiedFormula result{{.variable_count = reduction.cnf().variable_count,
                            .clauses = reduction.cnf().clauses,
                            .xors = {},
                            .projection = std::move(support),
                            .multiplier = formula.multiplier,
                            .weights = {}},
                           {},
                           reduction.free_variables()};
  std::erase_if(result.free_variables, [&](Var var) {
    return var >= formula.variable_count || !formula.is_projected(var);
  });
  std::ranges::sort(result.free_variables);
  for (Var var = 0; var < reduction.cnf().variable_count; ++var) {
    const Var original = reduction.original(var);
    result.original.push_back(original < formula.variable_count ? std::optional(original)
                                                                : std::nullopt);
    if (const auto name = formula.names.find(original); name != formula.names.end()) {
      result.formula.names[var] = name->second;
    }
  }
  if (formula.weights) {
    carry_weights(formula, reduction, result.formula);
    result.original.emplace_back();
  } else {
    result.formula.multiplier *= reduction.factor().get_num();
  }
  return result;
}

}  // namespace quadrat::internal
