// How `auto` shares a formula between the exact engine and hashing.

#include <gtest/gtest.h>

#include "portfolio/engines.hpp"
#include "portfolio/pipeline.hpp"
#include "preprocess/preprocess.hpp"
#include "quadrat/errors.hpp"
#include "support/brute_force.hpp"
#include "support/formulas.hpp"
#include "support/property.hpp"
#include "support/statistics.hpp"

namespace quadrat::internal::testing {
namespace {

/// The scan counts it many times faster than the exact engine does.
Formula better_hashed() { return random_3cnf(44, 66, 2); }

/// A chain whose solutions are a tiny share of all points: 300 variables, and 301 solutions each.
Formula better_counted_exactly(int chains) {
  Formula chain;
  chain.variable_count = 300;
  for (Var var = 1; var < 300; ++var)
    chain.clauses.add({Lit::negative(var - 1), Lit::positive(var)});
  return chains == 1 ? chain : side_by_side(chain, better_counted_exactly(chains - 1));
}

/// Hands over the engines that a formula with such weights gets.
void with_engines(const Options& options, WeightKind weights, const auto& use) {
  Preprocessed result =
      preprocess(random_3cnf(40, 80, 1), Techniques::of(SupportMethod::gates), Effort::enough);
  Problem problem{options,         result.reduction,         weights,
                  result.schedule, std::move(result.solver), [](const Bounds&) {}};
  use(make_engines(problem, CountRequest()));
}

TEST(Engines, SharesOfDeltaAddUpToAtMostAllOfIt) {
  using enum EngineChoice;
  using enum WeightKind;
  for (const EngineChoice choice : {automatic, hashing, exact, envelope}) {
    for (const WeightKind weights : {none, not_negative, real, complex}) {
      with_engines({.engine = choice}, weights, [&](const auto& engines) {
        mpq_class sum;
        for (const auto& engine : engines) {
          EXPECT_GE(engine->share_of_risk(), 0);
          sum += engine->share_of_risk();
        }
        EXPECT_LE(sum, 1);
        if (weights == none && choice != exact) {
          EXPECT_GT(sum, 0);
        }
      });
    }
  }
}

// With weights, no other engine is sure to answer.
TEST(Engines, TheExactEngineGivesUpALargeTraceOnlyWhereHashingCanTakeOver) {
  for (const WeightKind weights : {WeightKind::none, WeightKind::not_negative}) {
    with_engines({.cache_bytes = 1000}, weights, [&](const auto& engines) {
      engines.front()->pose(SampleRequest{1});
      // It looks at its trace after each turn.
      for (int turn = 0; turn < 1000; ++turn) engines.front()->work(1'000'000);
      EXPECT_EQ(engines.front()->forecast().stage == Stage::solved, weights != WeightKind::none);
    });
  }
}

TEST(Engines, SmallFormulasAreCountedExactly) {
  for_random_formulas(300, 13, [](const Formula& formula, std::uint64_t seed) {
    const Count count = Pipeline(formula, {.seed = seed}).count();
    EXPECT_TRUE(count.is_exact);
    EXPECT_EQ(count.value, projected_solutions(formula).size());
  });
}

TEST(Engines, WhereHashingWinsCheaplyItComesCloserThanAlone) {
  const mpq_class truth = Pipeline(better_hashed(), {.engine = EngineChoice::exact}).count().value;
  const auto mean_error = [&](EngineChoice engine) {
    constexpr unsigned runs = 20;
    double sum = 0;
    for (std::uint64_t seed = 0; seed < runs; ++seed) {
      const Count count = Pipeline(better_hashed(), {.seed = seed, .engine = engine}).count();
      EXPECT_FALSE(count.is_exact);
      sum += std::abs(mpq_class(count.value / truth).get_d() - 1);
    }
    return sum / runs;
  };
  EXPECT_LT(mean_error(EngineChoice::automatic), 0.6 * mean_error(EngineChoice::hashing));
}

TEST(Engines, TheExactEngineOvertakesLongHashingOnAnyThreads) {
  const mpq_class truth = Pipeline(better_hashed(), {.engine = EngineChoice::exact}).count().value;
  for (const unsigned threads : {1U, 3U}) {
    const Count count = Pipeline(better_hashed(), {.threads = threads}).count({0.02, 1e-300});
    EXPECT_TRUE(count.is_exact);
    EXPECT_EQ(count.value, truth);
  }
}

// Nothing but being told to stop ends this hashing within the test's time.
TEST(Engines, TheExactEngineOvertakesTheSolverOnAnyThreads) {
  const Formula formula = random_3cnf(60, 70, 1);
  const mpq_class truth = Pipeline(formula, {.engine = EngineChoice::exact}).count().value;
  for (const unsigned threads : {1U, 2U}) {
    Pipeline pipeline(formula, {.threads = threads, .cells = CellMethod::solver});
    const Count count = pipeline.count({0.001, 0.01});
    EXPECT_TRUE(count.is_exact);
    EXPECT_EQ(count.value, truth);
  }
}

TEST(Engines, HopelessHashingLetsTheExactEngineFinish) {
  constexpr Var length = 3000;
  // The strings without 101, by a recurrence.
  std::vector<mpz_class> strings{1, 2, 4};
  for (Var n = 3; n <= length; ++n) {
    strings.emplace_back(2 * strings[n - 1] - strings[n - 2] + strings[n - 3]);
  }
  for (const unsigned threads : {1U, 2U}) {
    Pipeline pipeline(loose_chain(length), {.threads = threads, .support = SupportMethod::none});
    EXPECT_EQ(pipeline.count().value, strings[length]);
  }
}

TEST(Engines, CountedPartsBecomeAFactor) {
  const Formula formula = side_by_side(better_counted_exactly(3), random_3cnf(52, 78, 2));
  const mpq_class truth = Pipeline(formula, {.engine = EngineChoice::exact}).count().value;
  constexpr unsigned runs = 10;
  unsigned misses = 0;
  for (std::uint64_t seed = 0; seed < runs; ++seed) {
    const Count count = Pipeline(formula, {.seed = seed}).count({0.8, 0.01});
    EXPECT_FALSE(count.is_exact);
    EXPECT_EQ(count.value.get_num() % (301 * 301 * 301), 0);
    misses += truth < count.lower || truth > count.upper ? 1 : 0;
  }
  EXPECT_TRUE(misses_are_plausible(misses, runs, 0.01));
}

TEST(Engines, APartWithNoSolutionRefutesTheWhole) {
  const Formula formula = side_by_side(better_hashed(), pigeonhole(4));
  EXPECT_FALSE(Pipeline(formula, {.support = SupportMethod::none}).count().is_satisfiable);
  EXPECT_THROW(Pipeline(formula, {.support = SupportMethod::none}).sample({}, false, {}),
               NoSolutions);
}

struct Drawn {
  SamplingMethod method = {};
  std::vector<std::vector<Lit>> samples;
};

Drawn draw(const Formula& formula, const Options& options, std::uint64_t samples) {
  Drawn drawn;
  drawn.method = Pipeline(formula, options).sample({.samples = samples}, false, [&](auto sample) {
    drawn.samples.emplace_back(sample.begin(), sample.end());
    return true;
  });
  EXPECT_EQ(drawn.samples.size(), samples);
  return drawn;
}

/// Whether `lit` is true as often as exact counts with and without it say.
bool has_its_share(Lit lit, Formula formula, const Drawn& drawn) {
  const mpq_class all = Pipeline(formula, {.engine = EngineChoice::exact}).count().value;
  formula.clauses.add({lit});
  const mpq_class share = Pipeline(formula, {.engine = EngineChoice::exact}).count().value / all;
  const auto hits =
      std::ranges::count(drawn.samples, lit, [&](const auto& sample) { return sample[lit.var()]; });
  return hits_are_plausible(hits, drawn.samples.size(), share.get_d());
}

TEST(Engines, SamplesJoinTheCountedPartsToTheHashedRest) {
  const Formula formula = side_by_side(better_counted_exactly(1), better_hashed());
  const Drawn drawn = draw(formula, {}, 600);
  EXPECT_EQ(drawn.method, SamplingMethod::rejection);
  for (const Var var : {30U, 200U, 300U, 310U}) {
    EXPECT_TRUE(has_its_share(Lit::positive(var), formula, drawn)) << var;
  }
}

TEST(Engines, TheExactEngineTakesOverALongRunOfSamples) {
  for (const unsigned threads : {1U, 2U}) {
    const Drawn drawn =
        draw(better_hashed(), {.threads = threads, .cells = CellMethod::solver}, 20'000);
    EXPECT_TRUE(has_its_share(Lit::positive(0), better_hashed(), drawn));
  }
}

// There is no room for the envelope's tables either.
TEST(Engines, WeightedSamplesNeverLoseTheExactEngineForLackOfRoom) {
  Formula formula = random_3cnf(38, 56, 1);
  formula.weights.emplace().listed[0] = {3, 1};
  const Options options{.cache_bytes = 100, .engines_left_out = {EngineChoice::tables}};
  EXPECT_EQ(draw(formula, options, 5).method, SamplingMethod::trace);
}

TEST(Engines, TheSameSeedAndThreadsGiveTheSameAnswers) {
  const Formula formula = side_by_side(better_counted_exactly(1), better_hashed());
  const Options options{.threads = 3, .cells = CellMethod::solver};
  const mpq_class count = Pipeline(formula, options).count().value;
  const Drawn drawn = draw(formula, options, 40);
  for (int again = 0; again < 2; ++again) {
    EXPECT_EQ(Pipeline(formula, options).count().value, count);
    EXPECT_EQ(draw(formula, options, 40).samples, drawn.samples);
  }
}

}  // namespace
}  // namespace quadrat::internal::testing
