#pragma once

#include <functional>
#include <vector>

#include "core/places.hpp"
#include "core/random.hpp"
#include "formats/formula_data.hpp"
#include "quadrat/quadrat.hpp"
#include "support/brute_force.hpp"
#include "support/formulas.hpp"
#include "support/gates.hpp"
#include "support/networks.hpp"
#include "support/property.hpp"

namespace quadrat::internal::testing {

/// A formula of any kind under a few random assumptions, beside what trying all values says.
struct ModelTrial {
  ModelTrial(Formula given, std::uint64_t trial_seed)
      : formula(std::move(given)), seed(trial_seed), random({seed}, 5) {
    for (auto left = formula.variable_count > 0 ? random.below(3) : 0; left > 0; --left)
      assumptions.push_back(static_cast<int>(random_literal().dimacs()));
    solutions = solutions_of(restricted(formula));
  }

  Lit random_literal() {
    return Lit::from_index(static_cast<Var>(random.below(2 * formula.variable_count)));
  }
  Formula restricted(Formula some) const {
    for (const int literal : assumptions) some.clauses.add({Lit::from_dimacs(literal)});
    return some;
  }
  Session session() const {
    return Session(FormulaAccess::wrap(formula),
                   {.seed = seed, .threads = static_cast<unsigned>(1 + seed % 2)});
  }
  Bits values_of(const std::vector<int>& sample) const {
    std::vector<Lit> literals(sample.size());
    std::ranges::transform(sample, literals.begin(), Lit::from_dimacs);
    return projected_values(formula, literals);
  }

  /// Without those that weigh 0.
  static WeightedSolutions solutions_of(const Formula& some) {
    WeightedSolutions all;
    if (some.has_tables()) all = weighted_solutions(some);
    for (const Assignment each :
         some.has_tables() ? std::set<Assignment>() : projected_solutions(some)) {
      Bits values(some.projected_count());
      for (Var place = 0; place < values.size(); ++place)
        values[place] = (each >> some.projected_variable(place) & 1U) != 0;
      all[values] = weight_of(some, each);
    }
    std::erase_if(all, [](const auto& each) { return each.second == 0; });
    return all;
  }

  Formula formula;
  std::uint64_t seed;
  RandomStream random;
  std::vector<int> assumptions;
  WeightedSolutions solutions;
};

/// So many formulas of clauses, of which half have gates too, and half as many networks. No weight
/// is negative.
inline void for_random_models(int runs, const std::function<void(ModelTrial&)>& property) {
  const auto run = [&](Formula formula, std::uint64_t seed) {
    formula.multiplier = 1;
    if (formula.first_negative_weight()) return;
    ModelTrial trial(std::move(formula), seed);
    property(trial);
  };
  for_random_formulas(runs, 9, [&](const Formula& formula, std::uint64_t seed) {
    run(weighted(seed / 4 % 2 == 0 ? formula : with_random_gates(formula, seed), seed,
                 Signs::not_negative),
        seed);
  });
  for_random_networks(runs / 2, run);
}

}  // namespace quadrat::internal::testing
