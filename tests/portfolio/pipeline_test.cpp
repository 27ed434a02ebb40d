#include "portfolio/pipeline.hpp"

#include <gtest/gtest.h>

#include "hashing/counting_plan.hpp"
#include "quadrat/errors.hpp"
#include "support/brute_force.hpp"
#include "support/formulas.hpp"
#include "support/property.hpp"
#include "support/statistics.hpp"

namespace quadrat::internal::testing {
namespace {

using Sample = std::vector<Lit>;

std::vector<Sample> draw(Pipeline& pipeline, const SampleRequest& request, bool full = false) {
  std::vector<Sample> samples;
  pipeline.sample(request, full, [&](std::span<const Lit> sample) {
    samples.emplace_back(sample.begin(), sample.end());
    return true;
  });
  return samples;
}

Options varied_options(std::uint64_t seed) {
  return {.seed = seed,
          .engine = EngineChoice::hashing,
          .support = static_cast<SupportMethod>(seed % 5),
          .cells = static_cast<CellMethod>(seed % 3)};
}

TEST(Pipeline, CountsMatchBruteForce) {
  for_random_formulas(500, 13, [](const Formula& formula, std::uint64_t seed) {
    const std::size_t truth = projected_solutions(formula).size();
    const Count count = Pipeline(formula, varied_options(seed)).count({0.8, 1e-4});
    EXPECT_EQ(count.is_satisfiable, truth > 0);
    EXPECT_LE(count.lower, truth);
    EXPECT_GE(count.upper, truth);
    EXPECT_TRUE(count.is_exact || truth > plan_count({}).threshold);
    EXPECT_TRUE(!count.is_exact || count.value == truth);
  });
}

TEST(Pipeline, SamplesAreSolutionsOverTheWholeProjection) {
  for_random_formulas(400, 12, [](const Formula& formula, std::uint64_t seed) {
    const std::set<Assignment> solutions = projected_solutions(formula);
    Pipeline pipeline(formula, varied_options(seed));
    if (solutions.empty()) {
      EXPECT_THROW(draw(pipeline, {}), NoSolutions);
      return;
    }
    for (const Sample& sample : draw(pipeline, {.samples = 5, .batch = seed % 2 == 0}, true)) {
      EXPECT_EQ(sample.size(), formula.variable_count);
      EXPECT_TRUE(satisfies(formula, assignment_of(sample)));
    }
    // Enough to meet each of up to 16 solutions, bar a chance of 16 * (15/16)^400 < 10^-9.
    const std::uint64_t wanted = solutions.size() <= 16 ? 400 : 10;
    const std::vector<Sample> samples = draw(pipeline, {.samples = wanted});
    EXPECT_EQ(samples.size(), wanted);
    std::set<Assignment> met;
    for (const Sample& sample : samples) {
      EXPECT_TRUE(std::ranges::equal(sample, formula.projected_variables(), {}, &Lit::var));
      met.insert(assignment_of(sample));
    }
    EXPECT_TRUE(std::ranges::includes(solutions, met));
    EXPECT_TRUE(solutions.size() > 16 || met == solutions);
  });
}

TEST(Pipeline, ASimplifiedFormulaHasTheSameCount) {
  for_random_formulas(300, 11, [](Formula formula, std::uint64_t seed) {
    formula.multiplier = 1 + seed % 3;
    const Formula simplified = Pipeline(formula).simplify().formula;
    if (simplified.variable_count > 15) return;
    EXPECT_EQ(simplified.multiplier * projected_solutions(simplified).size(),
              formula.multiplier * projected_solutions(formula).size());
  });
}

TEST(Pipeline, EveryCertainBoundHoldsAndFewLikelyOnesFail) {
  constexpr unsigned runs = 300;
  unsigned runs_with_lower_bound = 0;
  unsigned failures = 0;
  for_random_formulas(runs, 13, [&](Formula formula, std::uint64_t seed) {
    formula.multiplier = 1 + seed % 3;
    const mpq_class truth = formula.multiplier * projected_solutions(formula).size();
    Bounds highest;
    const auto check = [&](const Bounds& bounds) {
      EXPECT_LE(bounds.lower, truth);
      EXPECT_GE(bounds.upper, truth);
      highest.lower = std::max(highest.lower, bounds.lower);
      highest.likely_lower = std::max(highest.likely_lower, bounds.likely_lower);
    };
    Pipeline(formula, {.seed = seed, .engine = EngineChoice::hashing}).count({}, check);
    runs_with_lower_bound += highest.lower > 0 ? 1 : 0;
    failures += highest.likely_lower > truth ? 1 : 0;
  });
  EXPECT_GT(runs_with_lower_bound, 0);
  EXPECT_TRUE(misses_are_plausible(failures, runs, Bounds::risk));
}

TEST(Pipeline, AskingForBoundsDoesNotChangeAnEstimate) {
  for_random_formulas(200, 13, [](const Formula& plain, std::uint64_t seed) {
    const Formula formula = weighted(plain, seed, Signs::not_negative);
    const Options options{.seed = seed, .engine = EngineChoice::envelope};
    const Count told = Pipeline(formula, options)
                           .count(
                               {}, [](const Bounds&) {}, true);
    const Count untold = Pipeline(formula, options).count({}, {}, true);
    EXPECT_EQ(told.value, untold.value);
    EXPECT_EQ(told.is_exact, untold.is_exact);
  });
}

TEST(Pipeline, OneSolverInstanceServesSupportCountAndSamples) {
  std::string remark;
  Pipeline pipeline(random_3cnf(36, 90, 3),
                    {.engine = EngineChoice::hashing,
                     .support = SupportMethod::padoa,
                     .cells = CellMethod::solver,
                     .remark = [&](std::string_view text) { remark = text; }});
  EXPECT_FALSE(pipeline.support().empty());
  EXPECT_EQ(draw(pipeline, {.samples = 3}).size(), 3);
  EXPECT_FALSE(pipeline.count().is_exact);
  EXPECT_EQ(remark, "counted by hashing, with 1 solver instances");
}

TEST(Pipeline, ThreadsChangeNeitherSupportNorCountNorSamples) {
  Formula formula = random_3cnf(40, 70, 5);
  formula.projection = formula.all_variables();
  formula.projection->resize(28);
  for (const CellMethod cells : {CellMethod::automatic, CellMethod::solver}) {
    Pipeline serial(formula, {.threads = 1, .engine = EngineChoice::hashing, .cells = cells});
    Pipeline parallel(formula, {.threads = 3, .engine = EngineChoice::hashing, .cells = cells});
    EXPECT_EQ(parallel.count().value, serial.count().value);
    for (int call = 0; call < 2; ++call) {
      EXPECT_EQ(draw(parallel, {.samples = 15}), draw(serial, {.samples = 15}));
    }
    EXPECT_EQ(parallel.support(), serial.support());
  }
}

TEST(Pipeline, EachSeedAndEachCallGivesOtherSamples) {
  const Formula formula = random_3cnf(30, 30, 1);
  Pipeline first(formula, {.seed = 1});
  Pipeline second(formula, {.seed = 2});
  const std::vector<Sample> samples = draw(first, {});
  EXPECT_NE(draw(first, {}), samples);
  EXPECT_NE(draw(second, {}), samples);
}

}  // namespace
}  // namespace quadrat::internal::testing
