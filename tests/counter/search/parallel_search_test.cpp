#include "counter/search/parallel_search.hpp"

#include <gtest/gtest.h>

#include "circuit/evaluator.hpp"
#include "core/random.hpp"
#include "support/brute_force.hpp"
#include "support/exact_problems.hpp"
#include "support/formulas.hpp"
#include "support/property.hpp"
#include "support/thread_cluster.hpp"

namespace quadrat::internal::testing {
namespace {

/// So that workers meet after every few steps, from the start.
EpochLengths restless(std::uint64_t seed) { return {1 + seed % 3 * 400, 1000 + seed % 7 * 600, 0}; }

/// Many of its branches fail late, after their siblings have been counted.
Formula tricky_formula(std::uint64_t seed) {
  if (seed % 3 > 0) return blocks_around_hubs(seed);
  Formula formula = random_3cnf(32, static_cast<unsigned>(90 + seed % 50), seed);
  if (seed % 2 == 0) {
    formula.projection = formula.all_variables();
    formula.projection->resize(18);
  }
  return formula;
}

/// The other tests hold this to plain backtracking, which would be too slow here.
SearchResult count_alone(const SearchProblem& problem) {
  SearchWorkers nobody;
  return ParallelSearch(problem, {std::vector<double>(problem.cnf.variable_count)}, false, nobody)
      .run_until(unlimited, unlimited)
      .value();
}

mpz_class recount(const SearchProblem& problem, const Circuit& circuit) {
  LiteralWeights weights;
  for (Var index = 0; index < circuit.first_gate(); ++index) {
    const Lit lit = Lit::from_index(index);
    if (const auto& weight = problem.weights[lit.var()])
      weights.emplace_back(lit, weight->of(lit).as_real());
  }
  return Evaluator(circuit).evaluate(weights);
}

TEST(SharedSearch, AgreesWithOneWorkerHoweverItIsCutUp) {
  std::uint64_t run = 0;
  for_random_formulas(100, 1, [&](const Formula&, std::uint64_t part_of_seed) {
    const std::uint64_t seed = 1001 * run++ + part_of_seed;
    SearchProblem problem = problem_of(tricky_formula(seed));
    RandomStream random({.seed = seed}, 2);
    const auto weight = [&] { return mpz_class(static_cast<long>(random.below(9)) - 2); };
    for (Var var = 0; seed % 4 == 1 && var < problem.cnf.variable_count; ++var) {
      if (problem.counted[var] != 0) problem.weights[var] = GaussianWeight{weight(), weight()};
    }
    const bool keeps_trace = random.below(2) == 0;
    ThreadCluster cluster(keeps_trace ? 0 : static_cast<unsigned>(random.below(3)));
    SearchWorkers helpers(static_cast<unsigned>((keeps_trace ? 2 : 1) + random.below(4)),
                          restless(random.word()),
                          keeps_trace ? nullptr : &cluster.remote_workers());
    const double failure_rate_for_oracle = random.below(3) == 0 ? 0 : 0.05;
    ParallelSearch counter(
        problem, {std::vector<double>(problem.cnf.variable_count), failure_rate_for_oracle},
        keeps_trace, helpers);

    // Once the workers have started, their caches may have next to no room.
    std::optional<SearchResult> result = counter.run_until(counter.work() + 1, unlimited);
    if (!result) result = counter.run_until(unlimited, random.below(3) > 0 ? unlimited : 0);
    const SearchResult truth = count_alone(problem);
    ASSERT_EQ(result->count, truth.count) << seed;
    EXPECT_EQ(result->is_satisfiable, truth.is_satisfiable) << seed;
    if (keeps_trace && truth.is_satisfiable) {
      EXPECT_EQ(recount(problem, result->circuit), result->count) << seed;
    }
  });
}

// The formula of ForgetsWhatItCountedBesideAnUnsatisfiableComponent, with a barrier after each
// step.
TEST(SharedSearch, ACountThatALaterFailureWouldDropIsNeverShared) {
  const SearchProblem problem =
      problem_of(parse("3 8 0  1 -2 5 0  1 3 4 5 0  1 2 -3 -5 0  1 4 -5 6 0  1 4 -5 -6 0  1 -2 -4 "
                       "7 0  1 -2 -4 -7 0"));
  const DpllSearch::Heuristics heuristics{{400, 300, 200, 100, 0, 0, 0, 0}};
  SharedCache shared;
  shared.cut_into(1);
  LocalSearcher searcher(problem, heuristics, shared, nullptr);
  EpochOrder order{Job{{}, {0, 1, 2, 3, 4, 5, 6, 7}}, 1, unlimited, false};
  Report report;
  for (; !report.is_done; order.job.reset()) {
    report = searcher.run_epoch(order);
    if (report.has_model) shared.take_from(searcher.cache(), 0);
  }
  EXPECT_EQ(report.outcome.value().count.value(), count_by_backtracking(problem));
}

TEST(SharedSearch, DrawsAreModelsAndRepeat) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Formula formula = blocks_around_hubs(seed);
    const auto draw = [&] {
      ComponentSearches engine(problem_of(formula), {.threads = 3, .epochs = restless(seed)});
      while (!engine.is_finished()) engine.grant(10'000);
      RandomStream random({.seed = seed}, 1);
      std::vector<Model> models(engine.is_refuted() ? 0 : 20, Model(formula.variable_count));
      for (Model& model : models) {
        for (const ComponentSearches::Component& part : engine.components())
          draw_component(part, random, model);
        EXPECT_TRUE(satisfies(formula, model.to_ulong())) << seed;
      }
      return models;
    };
    EXPECT_EQ(draw(), draw()) << seed;
  }
}

TEST(SharedSearch, WorkersShareTheWorkAndSeldomRepeatIt) {
  const SearchProblem problem = problem_of(random_3cnf(50, 110, 3));
  const auto search = [&](unsigned threads, unsigned remote_workers) {
    ThreadCluster cluster(remote_workers);
    SearchWorkers helpers(threads, {20'000, 200'000, 1},
                          remote_workers > 0 ? &cluster.remote_workers() : nullptr);
    ParallelSearch counter(problem, {std::vector<double>(50)}, false, helpers);
    const mpz_class count = counter.run_until(unlimited, unlimited).value().count.as_real();
    return std::tuple(count, counter.work(), counter.span());
  };
  const auto [count, work, span] = search(1, 0);
  for (const unsigned remote_workers : {0, 3}) {
    const auto [shared_count, shared_work, shared_span] =
        search(4 - remote_workers, remote_workers);
    EXPECT_EQ(shared_count, count);
    EXPECT_LT(shared_work, 3 * work / 2);
    EXPECT_LT(shared_span, span / 2);
    EXPECT_EQ(std::get<1>(search(4 - remote_workers, remote_workers)), shared_work);
  }
}

}  // namespace
}  // namespace quadrat::internal::testing
