// Each optimiser by itself and all together, against trying all values.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "queries/best/neighbourhood_search.hpp"
#include "queries/best/optimisers.hpp"
#include "queries/workspace.hpp"
#include "support/trials.hpp"

namespace quadrat::internal::testing {
namespace {

/// For each solution, a number that is the greater the better it is.
using Merits = std::map<Bits, mpq_class>;

/// Gives a formula without tables an objective on any of its variables, and returns the best merit
/// that each solution's hidden variables allow.
Merits add_random_objective(ModelTrial& trial) {
  Formula& formula = trial.formula;
  Objective objective{{{mpq_class(7, 3), Netlist::truth}}, trial.seed / 2 % 2 == 0};
  std::vector<std::pair<Lit, Lit>> factors{{Netlist::truth, Netlist::truth}};
  for (auto left = formula.variable_count; left > 0; --left) {
    mpq_class coefficient(mpz_class(trial.random.below(9)) - 4, 1 + trial.random.below(2));
    coefficient.canonicalize();
    if (trial.seed % 13 == 0) coefficient = (coefficient << 100) + trial.random.below(3);
    const Lit lit = trial.random_literal();
    factors.emplace_back(lit,
                         trial.random.below(12) == 0 ? trial.random_literal() : Netlist::truth);
    objective.terms.emplace_back(coefficient, formula.gates.all_of({lit, factors.back().second}));
  }
  formula.objective = objective;
  Merits merits;
  for (const Assignment model : solutions_on(trial.restricted(formula), formula.all_variables())) {
    const auto is_true = [&](Lit lit) {
      return lit == Netlist::truth || (model >> lit.var() & 1U) == (lit.is_positive() ? 1 : 0);
    };
    mpq_class merit;
    for (std::size_t id = 0; id < factors.size(); ++id) {
      if (is_true(factors[id].first) && is_true(factors[id].second))
        merit += objective.terms[id].first;
    }
    if (!objective.is_maximised) merit = -merit;
    Bits values;
    for (const Var var : formula.projected_variables())
      values.push_back(is_true(Lit::positive(var)));
    if (!trial.solutions.contains(values)) continue;
    mpq_class& known = merits.try_emplace(values, merit).first->second;
    known = std::max(known, merit);
  }
  return merits;
}

void for_random_objectives(
    int runs, const std::function<void(ModelTrial&, const Merits&, std::size_t)>& property) {
  for_random_models(runs, [&](ModelTrial& trial) {
    const std::size_t count = std::array{1, 1, 3, 1000}.at(trial.random.below(4));
    if (!trial.formula.has_tables() && (!trial.formula.weights || trial.seed % 3 == 0)) {
      property(trial, add_random_objective(trial), count);
    } else if (trial.formula.weights && trial.formula.summed_outside_projection().empty()) {
      property(trial, trial.solutions, count);
    }
  });
}

/// `found` has solutions with their values, the best first.
void expect_best(const std::vector<std::pair<Bits, mpq_class>>& found, const Formula& formula,
                 const Merits& merits, std::size_t count) {
  std::vector<mpq_class> expected;
  for (const auto& [solution, merit] : merits) expected.push_back(merit);
  std::ranges::sort(expected, std::greater());
  ASSERT_EQ(found.size(), std::min(count, merits.size()));
  EXPECT_EQ(Merits(found.begin(), found.end()).size(), found.size());
  const int sign = formula.objective && !formula.objective->is_maximised ? -1 : 1;
  for (std::size_t place = 0; place < found.size(); ++place) {
    ASSERT_TRUE(merits.contains(found[place].first));
    const mpq_class& merit = merits.at(found[place].first);
    EXPECT_EQ(sign * found[place].second, merit);
    EXPECT_LE(abs(merit - expected[place]), formula.objective ? 0 : mpq_class(merit / 1e11));
  }
}

std::vector<std::pair<Bits, mpq_class>> valued(const Ranking& ranking,
                                               const Minimisation& problem) {
  std::vector<std::pair<Bits, mpq_class>> found;
  for (const auto& [cost, solution] : ranking.entries())
    found.emplace_back(solution, problem.value_of(solution, cost));
  return found;
}

const Checkpoint never_pause = [](Work) {};

TEST(Best, EachExactOptimiserFindsTheBestInOrder) {
  for_random_objectives(500, [](ModelTrial& trial, const Merits& merits, std::size_t count) {
    const Formula formula = trial.restricted(trial.formula);
    const Minimisation problem(formula);
    const auto expect_by = [&](const char* name,
                               const std::function<void(Ranking&, Meter&)>& optimise) {
      SCOPED_TRACE(name);
      Ranking ranking(count);
      Meter meter(never_pause);
      optimise(ranking, meter);
      EXPECT_TRUE(ranking.is_final());
      expect_best(valued(ranking, problem), formula, merits, count);
    };
    expect_by("cores", std::bind_front(rank_by_cores, std::cref(problem)));
    if (suits_cost_network(problem))
      expect_by("network",
                std::bind_front(rank_by_cost_network, std::cref(problem), 1U << 20U, trial.random));
    const auto is_projected = [&](const auto& term) {
      return problem.formula().is_projected(term.lit.var());
    };
    if (!problem.table_costs().empty() || !std::ranges::all_of(problem.terms(), is_projected))
      return;
    expect_by("circuit", [&](Ranking& ranking, Meter&) {
      rank_by_circuit(problem, *Workspace(formula, {}).compile({}), excluded_literals(formula, {}),
                      ranking);
    });
  });
}

TEST(Best, TheSessionGivesTheBestInOrderWithABound) {
  for_random_objectives(200, [](ModelTrial& trial, const Merits& merits, std::size_t count) {
    Session session = trial.session();
    if (trial.seed % 5 == 0) session.compile();
    if (merits.empty()) {
      EXPECT_THROW(session.best({trial.assumptions, count}), NoSolutions);
      return;
    }
    const Best best = session.best({trial.assumptions, count});
    EXPECT_TRUE(best.is_optimal);
    std::vector<std::pair<Bits, mpq_class>> found;
    Merits others = merits;
    for (const auto& [literals, value] : best.solutions)
      others.erase(found.emplace_back(trial.values_of(literals), value).first);
    expect_best(found, trial.formula, merits, count);
    const int sign = trial.formula.objective && !trial.formula.objective->is_maximised ? -1 : 1;
    for (const auto& [solution, merit] : others) EXPECT_LE(merit, sign * best.bound);
  });
}

TEST(Best, LocalSearchOffersOnlySolutionsAndReachesTheBest) {
  int reached = 0;
  int tried = 0;
  for_random_objectives(300, [&](ModelTrial& trial, const Merits& merits, std::size_t) {
    const Minimisation problem(trial.restricted(trial.formula));
    if (!suits_local_search(problem) || merits.empty()) return;
    Ranking ranking(1);
    const Checkpoint stop = [](Work) { throw Cancelled(); };
    Meter meter(stop);
    try {
      rank_by_local_search(problem, trial.random, ranking, meter);
    } catch (const Cancelled&) {
      // It ends by itself only once nothing can be cheaper.
    }
    ASSERT_EQ(ranking.entries().size(), 1);
    const auto [solution, value] = valued(ranking, problem).front();
    ASSERT_TRUE(merits.contains(solution));
    const mpq_class top =
        std::ranges::max_element(merits, {}, [](auto& each) { return each.second; })->second;
    ++tried;
    reached += (problem.prefers_more() ? value : -value) == top ? 1 : 0;
  });
  EXPECT_GE(reached, tried * 9 / 10);
}

/// It is too wide for the first mini-buckets, so they are split.
Formula dense_network(std::uint64_t seed) {
  RandomStream random({seed}, 0);
  Formula formula;
  formula.weights.emplace();
  for (std::uint32_t place = 0; place < 12; ++place) {
    add_discrete(formula, 3);
    for (std::uint32_t other = 0; other < place; ++other) {
      std::vector<double> entries(9);
      for (double& entry : entries)
        entry = static_cast<double>(random.below(40) == 0 ? 0 : 1 + random.below(9));
      add_table(formula, {other, place}, entries);
    }
  }
  return formula;
}

TEST(Best, SplitBucketsAndNeighbourhoodsAgreeWithAllStates) {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    const Minimisation problem(dense_network(seed));
    CostNetwork network(std::vector<std::uint32_t>(12, 3));
    for (std::size_t id = 0; id < problem.table_costs().size(); ++id)
      network.add({problem.formula().tables[id].scope, problem.table_costs()[id]});
    std::vector<Cost> costs;
    for (State state(12); state.back() < 3;) {
      costs.push_back(network.cost_of(state));
      for (std::size_t var = 0; ++state[var] == 3 && var < 11; ++var) state[var] = 0;
    }
    std::ranges::partial_sort(costs, costs.begin() + 5);

    Ranking ranking(5);
    Meter meter(never_pause);
    rank_by_cost_network(problem, 1U << 20U, RandomStream({seed}, 0), ranking, meter);
    EXPECT_TRUE(std::ranges::equal(ranking.entries(), std::span(costs).first(5), {},
                                   [](auto& entry) { return entry.first.get_si(); }));
    Cost least = forbidden;
    NeighbourhoodSearch(network, RandomStream({seed}, 0), meter,
                        [&](const State& state, Cost cost) {
                          EXPECT_EQ(cost, network.cost_of(state));
                          least = std::min(least, cost);
                        })
        .run_until(meter.total() + 30'000'000);
    EXPECT_EQ(least, costs.front());
  }
}

TEST(Best, AStoppedRunHasToldOfSolutionsAndOfBoundsThatHold) {
  const quadrat::Formula formula = FormulaAccess::wrap(dense_network(7));
  std::vector<Best> told;
  const Best best = Session(formula).best(
      {.count = 400, .on_best = [&](const Best& so_far) { told.push_back(so_far); }});
  ASSERT_FALSE(told.empty());
  for (const Best& so_far : told) {
    EXPECT_FALSE(so_far.is_optimal);
    for (const Best::Solution& solution : best.solutions) {
      if (solution.value <= so_far.bound) continue;
      EXPECT_EQ(std::ranges::count(so_far.solutions, solution.literals, &Best::Solution::literals),
                1);
    }
  }
  std::stop_source stop;
  Session session(formula);
  EXPECT_THROW(session.best({.count = 400,
                             .stop = stop.get_token(),
                             .on_best = [&](const Best&) { stop.request_stop(); }}),
               Cancelled);
  EXPECT_EQ(session.best().solutions.front().value, best.solutions.front().value);
}

}  // namespace
}  // namespace quadrat::internal::testing
