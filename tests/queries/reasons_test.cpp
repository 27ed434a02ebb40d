// What is forced, why there is no solution, and covers under a budget.

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "queries/explain/conflict.hpp"
#include "support/trials.hpp"

namespace quadrat::internal::testing {
namespace {

std::vector<int> forced_in(const ModelTrial& trial) {
  std::vector<int> forced;
  for (Var place = 0; place < trial.formula.projected_count(); ++place) {
    const auto true_in =
        std::ranges::count_if(trial.solutions, [&](const auto& each) { return each.first[place]; });
    const int number = static_cast<int>(trial.formula.projected_variable(place)) + 1;
    if (true_in == 0 || true_in == std::ssize(trial.solutions))
      forced.push_back(true_in > 0 ? number : -number);
  }
  return forced;
}

TEST(Backbone, IsWhatAllSolutionsShareBySolverAndByCircuit) {
  for_random_models(400, [](ModelTrial& trial) {
    Session session = trial.session();
    if (trial.seed % 3 == 0) session.compile();
    if (trial.solutions.empty()) {
      EXPECT_THROW(session.backbone({trial.assumptions}), NoSolutions);
    } else {
      EXPECT_EQ(session.backbone({trial.assumptions}), forced_in(trial));
    }
  });
}

TEST(Backbone, AnEstimatedShareIs0Or1OnlyIfItIsForced) {
  // Variable 1 is false in one solution of 2^30 + 1, and 32 in none.
  quadrat::Formula formula;
  for (int var = 2; var <= 31; ++var) formula.add_clause({1, var});
  formula.add_clauses(std::array{32, 33, 0, 32, -33, 0, -34, -1, 0, -34, 1, 0});
  const Marginals found = Session(formula, {.engine = quadrat::Engine::hashing})
                              .marginals({.show = std::vector{34, 1, 32}});
  EXPECT_FALSE(found.is_exact);
  EXPECT_EQ(found.variables, (std::vector{1, 32, 34}));
  EXPECT_EQ(found.shares, (std::vector{1 - 0.5 / static_cast<double>(found.samples), 1.0, 0.0}));
}

/// The formula with only these of its constraints.
bool has_solution_with(const Formula& formula, const std::vector<Suspect>& suspects) {
  Formula some;
  some.variable_count = formula.variable_count;
  some.discrete_variables = formula.discrete_variables;
  some.gates = formula.gates;
  some.gates.withdraw_required([](Lit) { return true; });
  for (const auto& [kind, begin, end, origin, literals] : suspects) {
    for (const Lit lit : literals) some.clauses.add({lit});
    if (begin.clauses < end.clauses) some.clauses.add(formula.clauses[begin.clauses]);
    if (begin.xors < end.xors) some.xors.add(formula.xors[begin.xors]);
    if (begin.required_gates < end.required_gates)
      some.gates.require_whole(formula.gates.required()[begin.required_gates]);
    if (begin.tables < end.tables) some.tables.push_back(formula.tables[begin.tables]);
  }
  return !ModelTrial::solutions_of(some).empty();
}

TEST(Explain, AConflictHasNoSolutionAndEachPartOfItHas) {
  for_random_models(500, [](ModelTrial& trial) {
    EXPECT_EQ(trial.session().explain({trial.assumptions}).empty(), !trial.solutions.empty());
    Formula formula = trial.restricted(trial.formula);
    while (formula.variable_count > 0 && trial.seed % 4 != 0 &&
           !ModelTrial::solutions_of(formula).empty())
      formula.clauses.add({trial.random_literal(), trial.random_literal()});
    const auto conflict = minimal_conflict(formula, suspects_in(formula), ignore_progress);
    ASSERT_EQ(conflict.has_value(), ModelTrial::solutions_of(formula).empty());
    if (!conflict) return;
    EXPECT_FALSE(has_solution_with(formula, *conflict));
    for (std::size_t place = 0; place < conflict->size(); ++place) {
      std::vector<Suspect> part = *conflict;
      part.erase(part.begin() + static_cast<std::ptrdiff_t>(place));
      EXPECT_TRUE(has_solution_with(formula, part));
    }
  });
}

/// Each pair of places, with their two values.
std::set<std::array<std::size_t, 3>> pairs_in(const std::vector<Bits>& rows) {
  std::set<std::array<std::size_t, 3>> pairs;
  for (const Bits& row : rows) {
    for (std::size_t second = 0; second < row.size(); ++second) {
      for (std::size_t first = 0; first < second; ++first)
        pairs.insert({first, second, (row[first] ? 2U : 0U) + (row[second] ? 1U : 0U)});
    }
  }
  return pairs;
}

TEST(Cover, KeepsItsRowsStaysWithinItsBudgetAndSaysHowMuchItHolds) {
  for_random_models(40, [](ModelTrial& trial) {
    if (trial.solutions.empty() || trial.formula.projected_count() < 2) return;
    std::vector<Bits> all;
    for (const auto& [solution, weight] : trial.solutions) all.push_back(solution);
    CoverOptions options{trial.assumptions};
    std::vector<Bits> kept;
    for (auto left = trial.random.below(3); left > 0; --left) {
      std::vector<int>& row = options.keep.emplace_back();
      for (const Lit lit : projected_literals(
               trial.formula, kept.emplace_back(all[trial.random.below(all.size())])))
        row.push_back(static_cast<int>(lit.dimacs()));
    }
    if (trial.seed % 3 != 0)
      options.rows = std::max<std::size_t>(1, kept.size() + trial.random.below(4));
    Session session = trial.session();
    std::vector<Bits> rows;
    for (const std::vector<int>& row : session.cover(options))
      EXPECT_TRUE(trial.solutions.contains(rows.emplace_back(trial.values_of(row))));
    ASSERT_GE(rows.size(), kept.size());
    EXPECT_TRUE(std::ranges::equal(kept, std::span(rows).first(kept.size())));
    ASSERT_EQ(session.coverage().has_value(), options.rows.has_value());
    EXPECT_LE(rows.size(), options.rows.value_or(SIZE_MAX));
    if (rows.size() < options.rows.value_or(SIZE_MAX)) {
      EXPECT_EQ(pairs_in(rows), pairs_in(all));
    }
    if (!options.rows || trial.formula.has_tables()) return;
    EXPECT_EQ(session.coverage()->covered, pairs_in(rows).size());
    EXPECT_EQ(session.coverage()->coverable, pairs_in(all).size());
  });
}

}  // namespace
}  // namespace quadrat::internal::testing
