// Marginals, lists, distinct samples, covers and circuits, and counts from a circuit.

#include <gtest/gtest.h>

#include <bit>
#include <map>
#include <set>

#include "core/places.hpp"
#include "core/random.hpp"
#include "queries/lister.hpp"
#include "support/circuit_reader.hpp"
#include "support/formulas.hpp"
#include "support/property.hpp"
#include "support/sessions.hpp"
#include "support/statistics.hpp"

namespace quadrat::internal::testing {
namespace {

Assignment as_assignment(std::span<const int> literals) {
  Assignment assignment = 0;
  for (const int literal : literals) assignment |= literal > 0 ? Assignment{1} << (literal - 1) : 0;
  return assignment;
}

/// A session, under random assumptions, beside what brute force says.
struct Trial {
  Trial(const Formula& given, std::uint64_t seed, quadrat::Engine engine = {})
      : formula(given),
        random({seed}, 0),
        session(published(given),
                {.seed = seed,
                 .threads = static_cast<unsigned>(1 + seed / 7 % 2),
                 .engine = engine,
                 .support = static_cast<SupportMethod>(seed / 3 % 10 % 5 * (seed % 2))}) {
    assume();
  }

  void assume() {
    assumptions.clear();
    restricted = formula;
    for (auto left = random.below(3); left > 0; --left) {
      const Lit lit = Lit::from_index(static_cast<Var>(random.below(2 * formula.variable_count)));
      assumptions.push_back(static_cast<int>(lit.dimacs()));
      restricted.clauses.add({lit});
    }
    solutions = projected_solutions(restricted);
    weighty = solutions;
    std::erase_if(weighty, [&](Assignment each) { return weight_of(formula, each) == 0; });
  }

  std::vector<double> shares() const {
    std::vector<double> all;
    for (const Var var : formula.projected_variables()) {
      mpq_class part;
      mpq_class whole;
      for (const Assignment each : weighty) {
        whole += weight_of(formula, each);
        if ((each >> var & 1U) != 0) part += weight_of(formula, each);
      }
      all.push_back(mpq_class(part / whole).get_d());
    }
    return all;
  }

  Formula formula;
  Formula restricted;
  RandomStream random;
  Session session;
  std::vector<int> assumptions;
  std::set<Assignment> solutions;
  std::set<Assignment> weighty;
};

std::multiset<Assignment> all_of(Solutions solutions) {
  std::multiset<Assignment> all;
  while (const auto next = solutions.next()) all.insert(as_assignment(*next));
  EXPECT_FALSE(solutions.next());
  return all;
}

/// Each as the mask of its variables, and their values.
std::set<std::pair<Assignment, Assignment>> tuples_in(const std::set<Assignment>& solutions,
                                                      Assignment variables, int strength) {
  std::set<std::pair<Assignment, Assignment>> tuples;
  for (Assignment mask = 0; mask <= variables; ++mask) {
    if ((mask & ~variables) != 0 ||
        std::popcount(mask) != std::min(strength, std::popcount(variables)))
      continue;
    for (const Assignment each : solutions) tuples.emplace(mask, each & mask);
  }
  return tuples;
}

TEST(Questions, CircuitsHaveExactlyTheProjectedSolutions) {
  for_random_formulas(700, 11, [](const Formula& formula, std::uint64_t seed) {
    Trial trial(weighted(formula, seed), seed);
    for (const CircuitFormat format : {CircuitFormat::d4, CircuitFormat::c2d}) {
      const Compiled circuit = trial.session.compile({trial.assumptions, format});
      const auto [variables, models] = models_of_circuit(circuit.text, !formula.projection);
      EXPECT_EQ(models, trial.solutions);
      EXPECT_EQ(circuit.is_satisfiable, !models.empty());
      EXPECT_TRUE(models.empty() || variables == mask_of(formula.projected_variables()));
    }
  });
}

TEST(Questions, ACircuitCountsUnderAnyAssumptionsAndWeights) {
  for_random_formulas(300, 10, [](const Formula& formula, std::uint64_t seed) {
    Trial trial(weighted(formula, seed), seed);
    if (seed % 3 > 0) trial.session.compile();
    for (int call = 0; call < 10; ++call, trial.assume()) {
      const Count count = trial.session.count({.assumptions = trial.assumptions, .epsilon = 1e-9});
      EXPECT_EQ(count.value, weighted_count(trial.restricted));
      EXPECT_EQ(count.is_satisfiable, !trial.solutions.empty());
      if (trial.random.below(2) == 0) continue;

      const auto var = static_cast<Var>(trial.random.below(formula.variable_count));
      const Weight weight{mpq_class(trial.random.below(5)) - 1,
                          mpq_class(trial.random.below(4)) / 3};
      trial.session.set_weights(static_cast<int>(var) + 1, weight.positive, weight.negative);
      if (!trial.formula.weights) trial.formula.weights.emplace();
      trial.formula.weights->listed[var] = weight;
    }
  });
}

TEST(Questions, ASessionStopsStartingAfresh) {
  std::vector<std::string> phases;
  Session session(published(loose_chain(60)), {.on_progress = noting_in(phases)});
  for (int variable = 1; variable <= 60; ++variable) {
    session.count({.assumptions = {variable}});
    session.sample(1, {.assumptions = {-variable}});
    session.set_weights(variable, 2, 1);
    session.marginals();
  }
  EXPECT_LE(std::ranges::count(phases, "simplifying"), 4);
}

TEST(Questions, MarginalsMatchBruteForce) {
  for_random_formulas(400, 10, [](const Formula& formula, std::uint64_t seed) {
    Trial trial(weighted(formula, seed, Signs::not_negative), seed);
    for (int call = 0; call < 3; ++call, trial.assume()) {
      if (trial.weighty.empty()) {
        EXPECT_THROW(trial.session.marginals({trial.assumptions}), NoSolutions);
        continue;
      }
      const Marginals found = trial.session.marginals({trial.assumptions});
      const std::vector<double> truth = trial.shares();
      EXPECT_TRUE(found.is_exact);
      ASSERT_EQ(found.shares.size(), truth.size());
      for (std::size_t i = 0; i < truth.size(); ++i) EXPECT_DOUBLE_EQ(found.shares[i], truth[i]);
    }
  });
}

TEST(Questions, EstimatedMarginalsKeepTheirError) {
  for_random_formulas(40, 10, [](const Formula& formula, std::uint64_t seed) {
    const bool has_weights = seed % 2 == 0;
    Trial trial(has_weights ? weighted(formula, seed, Signs::not_negative) : formula, seed,
                has_weights ? quadrat::Engine::envelope : quadrat::Engine::hashing);
    if (trial.weighty.empty()) return;
    const Marginals found = trial.session.marginals({trial.assumptions, 0.08, 1e-8});
    const std::vector<double> truth = trial.shares();
    EXPECT_FALSE(found.is_exact);
    for (std::size_t i = 0; i < truth.size(); ++i) EXPECT_NEAR(found.shares[i], truth[i], 0.08);
  });
}

TEST(Questions, OnlyAFixedVariableHasTheShareZeroOrOne) {
  for (const int others : {100, 2000, 20'000}) {
    quadrat::Formula formula;
    for (int other = 0; other < others; ++other) {
      formula.add_clause({-1, other + 5});
      formula.add_clause({2, other + 5});
    }
    formula.add_clauses(std::array{3, 0, -4, 0});
    const Marginals marginals = Session(formula).marginals();
    const std::vector<double>& shares = marginals.shares;
    EXPECT_EQ(shares[0], std::max(std::ldexp(2.0, -others), 0x1p-1074));
    if (others > 1022) {
      EXPECT_EQ(marginals.tiny_shares.at(0), mpf_class(mpf_class(2) >> others));
    }
    EXPECT_EQ(shares[1], 1 - 0x1p-53);
    EXPECT_EQ(shares[2], 1);
    EXPECT_EQ(shares[3], 0);
  }
}

TEST(Questions, AListHasEverySolutionOnce) {
  for_random_formulas(500, 11, [](const Formula& formula, std::uint64_t seed) {
    Trial trial(weighted(formula, seed), seed);
    if (seed % 3 == 0) trial.session.compile();
    Solutions solutions = trial.session.list({trial.assumptions});
    trial.session.add_clause({});
    EXPECT_EQ(all_of(std::move(solutions)),
              std::multiset(trial.weighty.begin(), trial.weighty.end()));
  });
}

TEST(Questions, TheCircuitGoesOnWhereTheSolverHasStopped) {
  unsigned by_solver_alone = 0;
  unsigned by_both = 0;
  for_random_formulas(300, 11, [&](const Formula& formula, std::uint64_t seed) {
    Lister lister(formula, {}, 0, Work{1} << seed % 24);
    std::vector<Bits> listed;
    bool has_solver_listed = false;
    while (const Bits* const next = lister.next()) {
      listed.push_back(*next);
      has_solver_listed |= !lister.circuit();
    }
    if (has_solver_listed) ++(lister.circuit() ? by_both : by_solver_alone);

    const Circuit circuit = Circuit::of(static_cast<Var>(formula.projected_count()), listed);
    std::multiset<Assignment> found;
    for (Enumerator enumerator(circuit, {}); const Bits* const next = enumerator.next();) {
      found.insert(assignment_of(projected_literals(formula, *next)));
    }
    const std::set<Assignment> solutions = projected_solutions(formula);
    EXPECT_EQ(found, std::multiset(solutions.begin(), solutions.end()));
  });
  EXPECT_GT(std::min(by_solver_alone, by_both), 0);
}

TEST(Questions, DistinctSamplesEndWhenThereAreNoMore) {
  for_random_formulas(300, 9, [](const Formula& formula, std::uint64_t seed) {
    Trial trial(weighted(formula, seed, Signs::not_negative), seed);
    const SampleOptions options{
        .assumptions = trial.assumptions, .full = seed % 3 == 0, .distinct = true};
    if (trial.weighty.empty()) {
      EXPECT_THROW(trial.session.sample(1, options), NoSolutions);
      return;
    }
    const std::size_t wanted = trial.random.below(2 * trial.weighty.size() + 1);
    std::set<Assignment> met;
    for (const std::vector<int>& sample : trial.session.sample(wanted, options)) {
      const Assignment values = as_assignment(sample);
      EXPECT_TRUE(!options.full || satisfies(trial.restricted, values));
      EXPECT_TRUE(met.insert(values & mask_of(formula.projected_variables())).second);
    }
    EXPECT_EQ(met.size(), std::min(wanted, trial.weighty.size()));
    EXPECT_TRUE(std::ranges::includes(trial.weighty, met));
  });
}

// The first sample is all but certain, and the second then comes from those that repeats would
// never reach.
TEST(Questions, ADistinctSampleFollowsTheWeightsThatAreLeft) {
  quadrat::Formula formula;
  formula.declare_variables(3);
  const mpq_class heavy = 1'000'000'000'000;
  for (const int variable : {1, 2, 3}) formula.set_weights(variable, variable, heavy);
  Session session(formula);
  session.compile();
  std::vector<std::uint64_t> frequencies(3);
  for (int run = 0; run < 1200; ++run) {
    const Assignment second = as_assignment(session.sample(2, {.distinct = true}).at(1));
    ++frequencies.at(std::countr_zero(second));
  }
  EXPECT_TRUE(fits(frequencies, std::array{1.0, 2.0, 3.0}));
}

TEST(Questions, SamplesFromACircuitFollowTheWeights) {
  for_random_formulas(100, 6, [](const Formula& formula, std::uint64_t seed) {
    Trial trial(weighted(formula, seed, Signs::not_negative), seed);
    if (trial.weighty.empty()) return;
    trial.session.compile();
    constexpr std::uint64_t draws = 2000;
    std::map<Assignment, std::uint64_t> hits;
    for (const auto& sample :
         trial.session.sample(draws, SampleOptions{.assumptions = trial.assumptions})) {
      ++hits[as_assignment(sample)];
    }
    mpq_class total;
    for (const Assignment each : trial.weighty) total += weight_of(trial.formula, each);
    for (const Assignment each : trial.weighty) {
      const mpq_class chance = weight_of(trial.formula, each) / total;
      EXPECT_TRUE(hits_are_plausible(hits[each], draws, chance.get_d()));
    }
    EXPECT_EQ(hits.size(), trial.weighty.size());
  });
}

TEST(Questions, CoversAreCompleteAndCoverageIsMeasured) {
  for_random_formulas(200, 10, [](const Formula& formula, std::uint64_t seed) {
    Trial trial(weighted(formula, seed), seed);
    const auto strength = static_cast<unsigned>(1 + trial.random.below(3));
    if (trial.weighty.empty()) {
      EXPECT_THROW(trial.session.cover({trial.assumptions, strength}), NoSolutions);
      return;
    }
    const auto tuples = [&](const std::set<Assignment>& solutions) {
      return tuples_in(solutions, mask_of(formula.projected_variables()),
                       static_cast<int>(strength));
    };
    std::vector<std::vector<int>> cover = trial.session.cover({trial.assumptions, strength});
    std::set<Assignment> chosen;
    for (const std::vector<int>& solution : cover) chosen.insert(as_assignment(solution));
    EXPECT_TRUE(std::ranges::includes(trial.weighty, chosen));
    EXPECT_EQ(tuples(chosen), tuples(trial.weighty));

    for (; cover.size() > 2; cover.pop_back()) chosen.erase(as_assignment(cover.back()));
    const SampleCheck check =
        trial.session.check([&](const auto& take) { std::ranges::for_each(cover, take); },
                            {{}, trial.assumptions, strength});
    EXPECT_TRUE(check.passed);
    EXPECT_EQ(check.covered, tuples(chosen).size());
    EXPECT_EQ(check.coverable, tuples(trial.weighty).size());
  });
}

// Kleitman and Spencer (1973): n rows cover the pairs of up to C(n - 1, ceil(n / 2)) free
// variables.
TEST(Questions, ACoverOfFreeVariablesIsAsSmallAsCanBe) {
  for (const auto& [variables, rows] : {std::pair{3, 4U}, {10, 6U}, {14, 7U}}) {
    quadrat::Formula formula;
    formula.declare_variables(variables);
    EXPECT_EQ(Session(formula).cover().size(), rows);
  }
}

TEST(Questions, CanBeCancelled) {
  std::stop_source source;
  std::uint64_t reports = 0;
  const auto cancel_soon = [&](std::string_view phase, std::uint64_t, std::uint64_t) {
    if ((phase == "compiling" || phase == "covering") && ++reports % 3 == 0) source.request_stop();
  };
  Session session(published(random_3cnf(200, 400, 1)), {.on_progress = cancel_soon});
  EXPECT_THROW(session.compile({.stop = (source = {}).get_token()}), Cancelled);
  EXPECT_THROW(session.marginals({.stop = (source = {}).get_token()}), Cancelled);
  EXPECT_THROW(session.cover({.stop = (source = {}).get_token()}), Cancelled);
  Solutions solutions = session.list();
  EXPECT_THROW(solutions.next((source = {}).get_token()), Cancelled);
  EXPECT_THROW(solutions.next(), std::logic_error);
  EXPECT_EQ(session.cover({.strength = 1}).front().size(), 200);
}

}  // namespace
}  // namespace quadrat::internal::testing
