#pragma once

#include "core/formula.hpp"
#include "core/random.hpp"

namespace quadrat::internal::testing {

/// Adds gates and sums of every kind. Some define variables, and some are required.
inline Formula with_random_gates(Formula formula, std::uint64_t seed) {
  RandomStream random({seed}, 77);
  Netlist& gates = formula.gates;
  std::vector<Lit> pool;
  for (const Var var : formula.all_variables()) pool.push_back(Lit::positive(var));
  for (auto left = 1 + random.below(6); left > 0 && !pool.empty(); --left) {
    std::vector<Lit> inputs;
    std::vector<Netlist::Term> terms;
    for (auto size = 2 + random.below(5); size > 0; --size) {
      const Lit lit = pool[random.below(pool.size())];
      inputs.push_back(random.below(2) == 0 ? lit : ~lit);
      terms.push_back({mpz_class(random.below(9)) - 2, inputs.back()});
    }
    const mpz_class least = random.below(4);
    const std::array choices{gates.any_of(inputs), gates.parity_of(inputs),
                             gates.sum_within(terms, least, {}),
                             gates.sum_within(terms, least, mpz_class(least + random.below(8)))};
    pool.push_back(choices.at(random.below(choices.size())));
    const auto use = random.below(4);
    if (use == 0) formula.require(pool.back());
    if (use == 1) gates.define(static_cast<Var>(random.below(formula.variable_count)), pool.back());
  }
  return formula;
}

}  // namespace quadrat::internal::testing
