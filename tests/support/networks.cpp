#include "support/networks.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/random.hpp"
#include "support/property.hpp"
#include "support/statistics.hpp"

namespace quadrat::internal::testing {
namespace {

std::vector<std::uint32_t> some_of(std::uint32_t all, std::uint64_t wanted, RandomStream& random) {
  std::vector<std::uint32_t> chosen(all);
  std::iota(chosen.begin(), chosen.end(), 0);
  for (std::uint32_t i = 0; i < all; ++i) std::swap(chosen[i], chosen[i + random.below(all - i)]);
  chosen.resize(std::min<std::uint64_t>(all, wanted));
  return chosen;
}

std::size_t entries_for(const Formula& formula, const std::vector<std::uint32_t>& scope) {
  std::size_t entries = 1;
  for (const std::uint32_t place : scope) entries *= formula.discrete_variables[place].size();
  return entries;
}

void add_random_table(Formula& formula, RandomStream& random) {
  const auto variables = static_cast<std::uint32_t>(formula.discrete_variables.size());
  const std::vector<std::uint32_t> scope = some_of(variables, random.below(4), random);
  const bool is_conditional = !scope.empty() && random.below(2) == 0;
  const std::size_t row = is_conditional ? formula.discrete_variables[scope.back()].size() : 1;
  const bool has_zeros = !scope.empty() && random.below(2) == 0;
  const bool is_extreme = random.below(12) == 0;
  TableEntries entries(entries_for(formula, scope));
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const bool may_be_zero = has_zeros && (!is_conditional || index % row != index / row % row);
    if (may_be_zero && random.below(4) == 0) continue;
    if (is_extreme && random.below(2) == 0) {
      entries.set(index, mpq_class(mpq_class(1, 3) >> random.below(3000)));
    } else if (random.below(8) == 0) {
      entries.set(index, mpq_class(1 + random.below(6), 7));
    } else {
      entries.set(index, static_cast<double>(1 + random.below(20)) / 10);
    }
  }
  if (is_conditional) entries.normalise_rows(row);
  formula.tables.push_back(
      {scope, std::make_shared<TableEntries>(formula.weights ? entries : entries.unweighted())});
}

void add_random_constraints(Formula& formula, RandomStream& random) {
  for (auto left = random.below(4); left > 0; --left) {
    std::vector<Lit> literals(1 + random.below(random.below(3) == 0 ? 12 : 3));
    for (Lit& lit : literals)
      lit = Lit::of(static_cast<Var>(random.below(formula.variable_count)), random.below(2) == 0);
    (random.below(4) == 0 ? formula.xors : formula.clauses).add(literals);
  }
  for (auto left = random.below(5); formula.weights && left > 0; --left) {
    formula.weights->set(static_cast<Var>(random.below(formula.variable_count)),
                         {mpq_class(random.below(4)) / 4, mpq_class(random.below(6))});
  }
}

void add_random_projection(Formula& formula, RandomStream& random) {
  const bool splits_variables = random.below(4) == 0;
  Bits is_projected = random.bits(formula.variable_count);
  for (const DiscreteVariable& variable : formula.discrete_variables) {
    for (Var var = variable.first; var < variable.end() && !splits_variables; ++var)
      is_projected[var] = is_projected[variable.first];
  }
  formula.projection.emplace();
  for_each_set_bit(is_projected,
                   [&](auto var) { formula.projection->push_back(static_cast<Var>(var)); });
}

/// Calls `visit(model, values of the discrete variables)` for all values.
void for_each_assignment(const Formula& formula, auto visit) {
  std::vector<Var> booleans = formula.all_variables();
  std::uint64_t count = 1;
  for (const DiscreteVariable& variable : formula.discrete_variables) {
    std::erase_if(booleans, [&](Var var) { return var >= variable.first && var < variable.end(); });
    count *= variable.size();
  }
  for (std::uint64_t number = 0; number < count << booleans.size(); ++number) {
    Model model(formula.variable_count);
    std::vector<std::uint32_t> values;
    std::uint64_t rest = number;
    for (const DiscreteVariable& variable : formula.discrete_variables) {
      model.set(variable.first + values.emplace_back(rest % variable.size()));
      rest /= variable.size();
    }
    for (std::size_t i = 0; i < booleans.size(); ++i) model[booleans[i]] = (rest >> i & 1U) != 0;
    visit(model, values);
  }
}

bool satisfies_constraints(const Formula& formula, const Model& model) {
  const auto is_true = [&](Lit lit) { return model[lit.var()] == lit.is_positive(); };
  for (const Clause clause : formula.clauses) {
    if (std::ranges::none_of(clause, is_true)) return false;
  }
  for (const Clause terms : formula.xors) {
    if (std::ranges::count_if(terms, is_true) % 2 == 0) return false;
  }
  return true;
}

}  // namespace

std::uint32_t add_discrete(Formula& formula, std::uint32_t values) {
  const auto place = static_cast<std::uint32_t>(formula.discrete_variables.size());
  DiscreteVariable variable{std::to_string(place), {}, formula.variable_count};
  while (variable.size() < values) {
    variable.values.push_back(std::to_string(variable.size()));
    formula.names[formula.variable_count++] = variable.name + '=' + variable.values.back();
  }
  formula.discrete_variables.push_back(std::move(variable));
  return place;
}

void add_table(Formula& formula, std::vector<std::uint32_t> scope,
               const std::vector<double>& entries, bool is_conditional) {
  auto stored = std::make_shared<TableEntries>(entries.size());
  for (std::size_t index = 0; index < entries.size(); ++index) stored->set(index, entries[index]);
  if (is_conditional) stored->normalise_rows(formula.discrete_variables[scope.back()].size());
  if (!formula.weights) formula.weights.emplace();
  formula.tables.push_back({std::move(scope), std::move(stored)});
}

Formula random_network(std::uint64_t seed) {
  RandomStream random({seed}, 0);
  Formula formula;
  const bool is_mixed = random.below(2) == 0;
  for (auto left = 1 + random.below(5); left > 0; --left) {
    if (is_mixed) formula.variable_count += static_cast<Var>(random.below(2));
    const bool is_large = left == 1 && random.below(8) == 0;
    add_discrete(formula, is_large ? 19 : 1 + static_cast<std::uint32_t>(random.below(4)));
  }
  if (random.below(3) > 0) formula.weights.emplace();
  for (auto left = random.below(7); left > 0; --left) add_random_table(formula, random);
  if (is_mixed) add_random_constraints(formula, random);
  if (random.below(3) == 0) add_random_projection(formula, random);
  if (random.below(8) == 0) formula.multiplier = 3;
  return formula;
}

void for_random_networks(int runs,
                         const std::function<void(const Formula&, std::uint64_t)>& property) {
  for (int run = 0; run < scaled_runs(runs) && !::testing::Test::HasFailure(); ++run) {
    const std::uint64_t seed = (test_seed() << 32U) + run;
    SCOPED_TRACE(seed);
    property(random_network(seed), seed);
  }
}

Formula bayesian_network(std::uint32_t variables, std::uint32_t parents, std::uint32_t values,
                         std::uint64_t seed) {
  RandomStream random({seed}, 0);
  Formula formula;
  for (std::uint32_t child = 0; child < variables; ++child) {
    std::vector<std::uint32_t> scope = some_of(child, parents, random);
    scope.push_back(add_discrete(formula, values));
    std::vector<double> entries(entries_for(formula, scope));
    for (double& entry : entries) entry = static_cast<double>(1 + random.below(50));
    add_table(formula, scope, entries, true);
  }
  return formula;
}

WeightedSolutions weighted_solutions(const Formula& formula) {
  // Assignments that differ only in variables that are neither projected nor summed count once.
  Bits counts(formula.variable_count);
  for (const Var var : formula.projected_variables()) counts.set(var);
  std::vector<std::vector<mpq_class>> entries;
  for (const Table& table : formula.tables) {
    entries.push_back(table.entries->exact(0, table.entries->size()));
    for (const std::uint32_t place : table.scope) {
      const DiscreteVariable& variable = formula.discrete_variables[place];
      if (formula.weights) counts.set(variable.first, variable.size(), true);
    }
  }
  std::set<Bits> seen;
  WeightedSolutions solutions;
  for_each_assignment(formula, [&](const Model& model, const std::vector<std::uint32_t>& values) {
    mpq_class weight = satisfies_constraints(formula, model) ? 1 : 0;
    for (std::size_t id = 0; id < entries.size(); ++id) {
      std::size_t index = 0;
      for (const std::uint32_t place : formula.tables[id].scope)
        index = index * formula.discrete_variables[place].size() + values[place];
      weight *= entries[id][index];
    }
    if (weight == 0 || !seen.insert(model & counts).second) return;
    Bits solution;
    for (const Var var : formula.projected_variables()) {
      solution.push_back(model[var]);
      if (formula.weights) weight *= formula.weights->of(var).of(Lit::of(var, model[var]));
    }
    solutions[solution] += weight;
  });
  return solutions;
}

mpq_class total_of(const WeightedSolutions& solutions) {
  mpq_class total;
  for (const auto& [solution, weight] : solutions) total += weight;
  return total;
}

void expect_marginals(const Marginals& found, const WeightedSolutions& solutions,
                      double tolerance) {
  const mpq_class total = total_of(solutions);
  ASSERT_EQ(found.shares.size(), solutions.begin()->first.size());
  for (std::size_t place = 0; place < found.shares.size(); ++place) {
    mpq_class share;
    for (const auto& [solution, weight] : solutions) share += solution[place] ? weight : 0;
    share /= total;
    if (!found.is_exact) {
      EXPECT_NEAR(found.shares[place], share.get_d(), tolerance);
      continue;
    }
    const auto tiny = found.tiny_shares.find(place);
    const mpq_class given =
        tiny != found.tiny_shares.end() ? mpq_class(tiny->second) : mpq_class(found.shares[place]);
    EXPECT_LE(abs(given - share), share * 1e-12) << place;
    EXPECT_EQ(found.shares[place] == 1, share == 1) << place;
  }
}

void expect_fair(const std::vector<Bits>& samples, const WeightedSolutions& solutions) {
  std::map<Bits, std::uint64_t> frequencies;
  for (const Bits& sample : samples) {
    ASSERT_TRUE(solutions.contains(sample) && solutions.at(sample) > 0) << sample;
    ++frequencies[sample];
  }
  const mpq_class total = total_of(solutions);
  for (const auto& [solution, weight] : solutions) {
    const double chance = mpq_class(weight / total).get_d();
    EXPECT_TRUE(hits_are_plausible(frequencies[solution], samples.size(), chance)) << solution;
  }
}

}  // namespace quadrat::internal::testing
