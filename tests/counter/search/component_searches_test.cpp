#include "counter/search/component_searches.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "core/random.hpp"
#include "counter/search/definability.hpp"
#include "support/brute_force.hpp"
#include "support/exact_problems.hpp"
#include "support/formulas.hpp"
#include "support/property.hpp"

namespace quadrat::internal::testing {
namespace {

TEST(ComponentSearches, MatchesBruteForceWithAnyCacheAndAnyTurns) {
  for_random_formulas(600, 12, [](Formula formula, std::uint64_t seed) {
    formula.xors.clear();
    const SearchProblem problem = problem_of(formula);
    std::erase_if(formula.projection.emplace(formula.all_variables()),
                  [&](Var var) { return problem.counted[var] == 0; });
    const std::size_t truth = projected_solutions(formula).size();
    EXPECT_EQ(count_by_backtracking(problem), truth);
    EXPECT_EQ(count_by_search(problem, {}), truth);
    EXPECT_EQ(count_by_search(problem, {.cache_bytes = seed}, 100 + seed), truth);
  });
}

TEST(ComponentSearches, LearningAndCachingAgreeWithPlainBacktracking) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const SearchProblem problem = problem_of(blocks_around_hubs(seed));
    const mpz_class truth = count_by_backtracking(problem);
    EXPECT_EQ(count_by_search(problem, {}), truth) << seed;
    EXPECT_EQ(count_by_search(problem, {.cache_bytes = 1000}), truth) << seed;
  }
}

// The oracle is asked about every component, and may pause at any step.
TEST(ParallelSearch, AskingTheOracleFirstLosesNothing) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const SearchProblem problem =
        problem_of(seed % 3 == 0 ? random_3cnf(32, 115, seed) : blocks_around_hubs(seed));
    SearchWorkers alone;
    ParallelSearch counter(problem, {std::vector<double>(problem.cnf.variable_count), 0}, true,
                           alone);
    std::optional<SearchResult> result;
    while (!result) result = counter.run_until(counter.work() + 1 + seed, unlimited);
    EXPECT_EQ(result->count, count_by_backtracking(problem)) << seed;
  }
}

TEST(Definability, FindsJustTheVariablesThatAddNoSolutions) {
  for_random_formulas(300, 10, [](Formula formula, std::uint64_t) {
    formula.xors.clear();
    if (formula.variable_count == 0) return;
    SearchProblem problem = problem_of(formula);
    Definability test(problem);
    while (!test.is_finished()) test.test_next();

    std::vector<Var> counted = formula.all_variables();
    std::erase_if(counted, [&](Var var) { return problem.counted[var] == 0; });
    const std::size_t solutions = solutions_on(formula, counted).size();
    for (const Var var : formula.all_variables()) {
      if (problem.counted[var] != 0) continue;
      counted.push_back(var);
      EXPECT_EQ(std::ranges::count(test.defined(), var) == 1,
                solutions_on(formula, counted).size() == solutions);
      counted.pop_back();
    }
  });
}

// Branching on the counted variables alone, the search would take exponential time.
TEST(ComponentSearches, HiddenVariablesThatAreDefinedComeToBeBranchedOn) {
  constexpr Var width = 80;
  Formula formula = parse("p cnf 160 0");
  formula.projection = formula.all_variables();
  formula.projection->resize(width);
  // The hidden variables carry the parity of the inputs so far.
  for (Var i = 0; i + 1 < width; ++i) {
    const Lit input = Lit::positive(i * 37 % width);
    const Lit before = Lit::positive(width + i);
    const Lit after = Lit::positive(width + i + 1);
    formula.clauses.add({~input, ~before, ~after});
    formula.clauses.add({~input, before, after});
    formula.clauses.add({input, ~before, after});
    formula.clauses.add({input, before, ~after});
  }
  formula.clauses.add({Lit::positive(width)});
  formula.clauses.add({Lit::positive(2 * width - 1)});
  EXPECT_EQ(count_by_search(problem_of(formula), {}), mpz_class(1) << (width - 2));
}

// With 1 and 2 false, the search learns (1 3 4). With 2 true, the component of 4 has no solution,
// and that clause cuts a solution from its sibling (3 8), which comes up again when 1 is true.
TEST(ParallelSearch, ForgetsWhatItCountedBesideAnUnsatisfiableComponent) {
  const SearchProblem problem =
      problem_of(parse("3 8 0  1 -2 5 0  1 3 4 5 0  1 2 -3 -5 0  1 4 -5 6 0  1 4 -5 -6 0  1 -2 -4 "
                       "7 0  1 -2 -4 -7 0"));
  SearchWorkers alone;
  ParallelSearch counter(problem, {{400, 300, 200, 100, 0, 0, 0, 0}}, false, alone);
  EXPECT_EQ(counter.run_until(unlimited, unlimited)->count, count_by_backtracking(problem));
}

TEST(ComponentSearches, EveryDrawFromTheTraceIsAModel) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Formula formula = blocks_around_hubs(seed);
    ComponentSearches engine(problem_of(formula),
                             {.cache_bytes = seed % 3 == 0 ? 1000U : 1U << 20U});
    while (!engine.is_finished()) engine.grant(1'000'000);
    RandomStream random({.seed = seed}, 1);
    for (int draw = 0; draw < 20 && !engine.is_refuted(); ++draw) {
      Model model(formula.variable_count);
      for (const ComponentSearches::Component& part : engine.components())
        draw_component(part, random, model);
      EXPECT_TRUE(satisfies(formula, model.to_ulong())) << seed;
    }
  }
}

TEST(ComponentSearches, ManyConflictsAndForgottenClausesLoseNothing) {
  EXPECT_EQ(count_by_search(problem_of(pigeonhole(8)), {}), 0);
  // With one pigeon fewer, the solutions are the permutations.
  Formula permutations = pigeonhole(7);
  ClauseList clauses;
  for (const Clause clause : permutations.clauses) {
    if (clause.back().var() < 49) clauses.add(clause);
  }
  permutations.clauses = clauses;
  EXPECT_EQ(count_by_search(problem_of(permutations), {}), 5040);
}

TEST(ComponentSearches, ALongChainNeedsNoDeepRecursion) {
  // No two neighbours are both false: a Fibonacci number.
  constexpr Var length = 50'000;
  Formula chain;
  chain.variable_count = length;
  for (Var var = 1; var < length; ++var) {
    chain.clauses.add({Lit::positive(var - 1), Lit::positive(var)});
  }
  EXPECT_EQ(count_by_search(problem_of(chain), {}), fibonacci(mpz_class(length + 2)));
}

TEST(ComponentSearches, AHardPartDoesNotHoldUpAnEasyOne) {
  ComponentSearches engine(problem_of(side_by_side(pigeonhole(12), parse("1 2 0 2 3 0"))), {});
  engine.grant(5'000'000);
  EXPECT_EQ(engine.counted().size(), 1);
  EXPECT_EQ(engine.components().front().result->count, 5);
  EXPECT_FALSE(engine.is_finished());
}

TEST(ComponentSearches, ASearchWithNoRoomForItsTraceWaitsUntilItHasSome) {
  const Formula formula = random_3cnf(30, 50, 1);
  ComponentSearches engine(problem_of(formula), {});
  engine.keep_within(1000);
  while (!engine.is_finished() && engine.grant(10'000)) {
  }
  EXPECT_FALSE(engine.is_finished());
  engine.keep_within(unlimited);
  engine.grant(unlimited / 2);
  EXPECT_TRUE(engine.is_finished());
}

TEST(ComponentSearches, APartIsGivenUpWhenItsTraceOutgrowsItsRoom) {
  const SearchProblem problem = problem_of(random_3cnf(20, 30, 1));
  for (const bool has_room : {true, false}) {
    ComponentSearches engine(problem, {.trace_bytes = has_room ? unlimited : 100});
    for (int turn = 0; turn < 1000; ++turn) engine.grant(100'000);
    EXPECT_EQ(engine.is_finished(), has_room);
  }
}

TEST(ComponentCache, StaysWithinItsLimitAndNeverGivesAWrongHit) {
  // So many keys that some must share their 32-bit hash.
  constexpr std::uint32_t keys = 300'000;
  const auto key_of = [](std::uint32_t number) {
    FlatArray<std::uint8_t> key;
    append_to_key(key, std::vector{number});
    return key;
  };
  for (const std::size_t limit : {std::size_t{10'000}, ~std::size_t{0} - 200}) {
    ComponentCache cache;
    cache.limit_to(limit);
    for (std::uint32_t i = 0; i < keys; ++i)
      cache.store(HashedKey(key_of(i)), {GaussianInteger(-mpz_class(i), i % 3)}, i);
    EXPECT_LE(cache.bytes(), limit + 200);
    std::uint32_t hits = 0;
    for (std::uint32_t i = 0; i < keys; ++i) {
      ScaledInteger product{2};
      const auto node = cache.multiply_if_known(HashedKey(key_of(i)), product);
      hits += node ? 1 : 0;
      ASSERT_TRUE(!node || (node == i &&
                            product.value() == GaussianInteger(-2 * mpz_class(i), 2 * (i % 3))));
    }
    EXPECT_GT(hits, 0);
    EXPECT_EQ(hits == keys, cache.evictions() == 0);
  }
}

}  // namespace
}  // namespace quadrat::internal::testing
