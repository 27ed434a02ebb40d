// Every question about formulas with tables, and about CNF with the tables engine.

#include <gtest/gtest.h>

#include <set>

#include "formats/formula_data.hpp"
#include "queries/assumptions.hpp"
#include "support/formulas.hpp"
#include "support/networks.hpp"
#include "support/property.hpp"
#include "support/sessions.hpp"

namespace quadrat::internal::testing {
namespace {

using enum quadrat::Engine;

Session session_of(const Formula& formula, std::uint64_t seed, quadrat::Engine engine = automatic) {
  return Session(FormulaAccess::wrap(formula),
                 {.seed = seed, .threads = static_cast<unsigned>(1 + seed % 2), .engine = engine});
}

std::vector<Bits> as_bits(const std::vector<std::vector<int>>& samples) {
  std::vector<Bits> all;
  for (const std::vector<int>& sample : samples) {
    all.emplace_back();
    for (const int literal : sample) all.back().push_back(literal > 0);
  }
  return all;
}

std::set<Bits> weighing_something(const WeightedSolutions& solutions) {
  std::set<Bits> kept;
  for (const auto& [solution, weight] : solutions) {
    if (weight != 0) kept.insert(solution);
  }
  return kept;
}

void expect_certain(const Count& count, const mpq_class& truth) {
  if (count.is_exact) {
    EXPECT_EQ(count.value, truth);
  } else {
    EXPECT_GT(count.rounding_error, 0);
    EXPECT_LE(count.rounding_error, 1e-9);
    EXPECT_LE(abs(count.value - truth), count.value * count.rounding_error);
  }
  EXPECT_LE(count.lower, truth);
  EXPECT_GE(count.upper, truth);
}

/// Runs `property(session, assumptions, solutions under those, the formula)`.
void for_random_questions(int runs, std::vector<quadrat::Engine> engines, auto property) {
  const auto check = [&](const Formula& formula, std::uint64_t seed) {
    std::vector<int> assumed;
    RandomStream random({seed}, 2);
    for (auto left = random.below(3); left > 0 && formula.variable_count > 0; --left) {
      assumed.push_back(static_cast<int>(1 + random.below(formula.variable_count)) *
                        (random.below(2) == 0 ? 1 : -1));
    }
    const WeightedSolutions solutions =
        weighted_solutions(assuming(formula, checked_assumptions(assumed, formula)));
    for (const quadrat::Engine engine : engines) {
      SCOPED_TRACE(static_cast<int>(engine));
      Session session = session_of(formula, seed, engine);
      property(session, assumed, solutions, formula);
    }
  };
  for_random_networks(runs, check);
  engines = {tables};
  for_random_formulas(runs / 2, 10, [&](const Formula& formula, std::uint64_t seed) {
    check(weighted(formula, seed, Signs::not_negative), seed);
  });
}

TEST(TableQuestions, CountsAreCertain) {
  for_random_questions(
      400, {automatic, exact, tables},
      [](Session& session, auto& assumed, auto& solutions, const Formula& formula) {
        for (const bool estimate : {true, false}) {
          const Count count = session.count({.assumptions = assumed, .estimate = estimate});
          expect_certain(count, formula.multiplier * total_of(solutions));
          EXPECT_EQ(count.is_satisfiable, !solutions.empty());
          EXPECT_TRUE(count.is_exact || estimate || formula.has_weighted_tables());
        }
      });
}

TEST(TableQuestions, NegativeWeightsAreCountedExactly) {
  const auto check = [](const Formula& formula, std::uint64_t seed) {
    const WeightedSolutions solutions = weighted_solutions(formula);
    const Count count = session_of(formula, seed, tables).count({.estimate = true});
    EXPECT_EQ(count.value, formula.multiplier * total_of(solutions));
    EXPECT_EQ(count.is_satisfiable, !solutions.empty());
  };
  for_random_networks(200, [&](Formula formula, std::uint64_t seed) {
    if (!formula.weights) return;
    formula.weights->set(formula.projected_count() > 0 ? formula.projected_variable(0) : 0,
                         {-2, 3});
    if (formula.first_negative_weight()) check(formula, seed);
  });
  for_random_formulas(200, 10, [&](const Formula& formula, std::uint64_t seed) {
    const Formula signed_formula = weighted(formula, seed);
    if (signed_formula.first_negative_weight()) check(signed_formula, seed);
  });
}

TEST(TableQuestions, EstimatesAreWithinTheirTolerance) {
  for_random_networks(300, [](const Formula& formula, std::uint64_t seed) {
    const WeightedSolutions solutions = weighted_solutions(formula);
    const mpq_class truth = formula.multiplier * total_of(solutions);
    const Count count = session_of(formula, seed, envelope).count({.epsilon = 0.2, .delta = 1e-9});
    EXPECT_LE(count.value, truth * 1.2);
    EXPECT_GE(count.value * 1.2, truth);
    EXPECT_EQ(count.is_satisfiable, !solutions.empty());
  });
}

TEST(TableQuestions, MarginalsAreExactOrWithinTheirTolerance) {
  for_random_questions(
      300, {automatic, exact, tables},
      [](Session& session, auto& assumed, auto& solutions, const Formula& formula) {
        if (total_of(solutions) == 0) {
          EXPECT_THROW(session.marginals({assumed}), NoSolutions);
          return;
        }
        const Marginals found = session.marginals({assumed, 0.1, 1e-9});
        EXPECT_TRUE(found.is_exact || formula.projection);
        expect_marginals(found, solutions, 0.1);
      });
}

TEST(TableQuestions, SamplesFollowTheWeights) {
  for_random_questions(150, {automatic, tables, envelope},
                       [](Session& session, auto& assumed, auto& solutions, const Formula&) {
                         if (total_of(solutions) == 0) {
                           EXPECT_THROW(session.sample(1, {assumed}), NoSolutions);
                           return;
                         }
                         const auto samples = session.sample(600, {assumed});
                         EXPECT_EQ(samples.size(), 600);
                         EXPECT_TRUE(session.sample_quality()->is_exact);
                         expect_fair(as_bits(samples), solutions);
                       });
}

TEST(TableQuestions, ListsDistinctSamplesAndCoversHaveJustTheSolutions) {
  for_random_questions(
      150, {automatic}, [](Session& session, auto& assumed, auto& solutions, auto&) {
        const std::set<Bits> wanted = weighing_something(solutions);
        std::vector<std::vector<int>> listed;
        for (Solutions all = session.list({assumed}); const auto next = all.next();)
          listed.emplace_back(next->begin(), next->end());
        EXPECT_TRUE(std::ranges::is_permutation(as_bits(listed), wanted));
        if (wanted.empty()) return;
        for (const Bits& row : as_bits(session.cover({assumed}))) EXPECT_TRUE(wanted.contains(row));
        EXPECT_EQ(session.check([&](auto& take) { take(listed.back()); }, {{}, assumed}).invalid,
                  0);
        if (wanted.size() > 40) return;
        const auto distinct = session.sample(50, {.assumptions = assumed, .distinct = true});
        EXPECT_TRUE(std::ranges::is_permutation(as_bits(distinct), wanted));
      });
}

TEST(TableQuestions, ClausesKeepTheCount) {
  for_random_networks(300, [](const Formula& formula, std::uint64_t seed) {
    const mpq_class truth = formula.multiplier * total_of(weighted_solutions(formula));
    Session session = session_of(formula, seed);
    EXPECT_EQ(Session(quadrat::Formula::parse(session.formula().dimacs())).count().value, truth);
    EXPECT_EQ(Session(session.simplify().formula).count().value, truth);
    quadrat::Formula on_support = session.formula();
    on_support.set_projection(session.support());
    EXPECT_EQ(Session(on_support, {.engine = exact}).count().value, truth);
  });
}

TEST(TableQuestions, AChildOfAHiddenVariableIsNotBarren) {
  Formula formula;
  add_table(formula, {add_discrete(formula, 2), add_discrete(formula, 2)}, {1, 0, 0, 1});
  formula.weights.reset();
  formula.projection = {2, 3};
  EXPECT_EQ(session_of(formula, 0, tables).count().value, 2);
}

TEST(TableQuestions, AVariableMayHaveManyValuesWithWeightsAndClauses) {
  constexpr Var values = 100'000;
  Formula formula;
  add_discrete(formula, values);
  formula.weights.emplace();
  std::vector<Lit> clause;
  for (Var var = 0; var < values; ++var) {
    formula.weights->set(var, {var, 1});
    if (var % 2 == 1) clause.push_back(Lit::positive(var));
  }
  formula.clauses.add(clause);
  EXPECT_EQ(session_of(formula, 0).count().value, mpz_class(values / 2) * (values / 2));
}

TEST(TableQuestions, LargeCountsAreRoundedUnlessTheExactEnginesAreChosen) {
  const Formula formula = bayesian_network(60, 2, 3, 1);
  const std::vector<int> evidence{151, 160, 170, 180};
  const Count truth = session_of(formula, 0, exact).count({evidence});
  ASSERT_TRUE(truth.is_exact);
  const Count rounded = session_of(formula, 0).count({evidence});
  EXPECT_FALSE(rounded.is_exact);
  expect_certain(rounded, truth.value);
  EXPECT_TRUE(session_of(formula, 0).count({.assumptions = evidence, .epsilon = 1e-12}).is_exact);
}

// No order gives it tables of under 2^100 entries.
TEST(TableQuestions, AWideNetworkIsEstimatedAndSampled) {
  Formula formula = bayesian_network(600, 4, 2, 1);
  EXPECT_EQ(session_of(formula, 0).count().value, 1);

  // Whatever its parents are, this one is 0 with a chance of a quarter.
  std::vector<std::uint32_t> scope{560, 570, 580, 590, 599, add_discrete(formula, 2)};
  std::vector<double> entries;
  for (int row = 0; row < 32; ++row) entries.insert(entries.end(), {1, 3});
  add_table(formula, scope, entries, true);
  const std::vector<int> evidence{1201};
  EXPECT_THROW(session_of(formula, 0, tables).count({evidence}), Unsupported);
  Session session = session_of(formula, 0);
  const Count count = session.count({evidence, 0.1, 1e-6, {}, {}, true});
  EXPECT_EQ(count.rounding_error, 0);
  EXPECT_NEAR(count.value.get_d(), 0.25, 0.025);

  std::vector<Bits> of_root;
  for (const Bits& sample : as_bits(session.sample(2000, {evidence})))
    of_root.emplace_back(1, sample[0]);
  const std::vector<mpq_class> chances = formula.tables.front().entries->exact(0, 2);
  expect_fair(of_root, {{Bits(1, 1), chances[0]}, {Bits(1, 0), chances[1]}});
}

// All variables must have the same value.
TEST(TableQuestions, AWideNetworkThatIsMostlyZerosIsLeftToTheClauses) {
  constexpr std::uint32_t variables = 45;
  Formula formula;
  for (std::uint32_t second = 0; second < variables; ++second) {
    add_discrete(formula, 3);
    for (std::uint32_t first = 0; first < second; ++first)
      add_table(formula, {first, second}, {1, 0, 0, 0, 2, 0, 0, 0, 1});
  }
  const mpq_class truth = 2 + (mpz_class(1) << (variables * (variables - 1) / 2));
  Session session = session_of(formula, 0, exact);
  EXPECT_EQ(session.count().value, truth);
  EXPECT_EQ(session.sample(3).back()[1], 2);
  const Marginals marginals = session.marginals();
  EXPECT_TRUE(marginals.is_exact);
  EXPECT_DOUBLE_EQ(marginals.shares[0], mpq_class(1 / truth).get_d());
}

}  // namespace
}  // namespace quadrat::internal::testing
