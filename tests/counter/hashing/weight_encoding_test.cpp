#include "counter/hashing/weight_encoding.hpp"

#include <gtest/gtest.h>

#include <map>

#include "portfolio/pipeline.hpp"
#include "support/brute_force.hpp"
#include "support/formulas.hpp"
#include "support/networks.hpp"
#include "support/property.hpp"
#include "support/statistics.hpp"

namespace quadrat::internal::testing {
namespace {

/// Three variables of which each point is a solution, since a fourth is left to satisfy the clause.
Formula with_weights(const std::string& first, const std::string& second) {
  return parse("p cnf 4 1\nc p show 1 2 3 0\nc p weight 1 " + first + " 0\nc p weight -1 1 0\n" +
               "c p weight 2 1 0\nc p weight -2 " + second + " 0\n1 2 3 4 0\n");
}

TEST(WeightEncoding, EachPointGetsSolutionsForItsWeightWithinTheDistortion) {
  for (const std::string first : {"0", "0.375", "0.3", "0.999", "7/3", "11"}) {
    for (const std::string second : {"0.5", "1.01", "0.07"}) {
      const Formula formula = with_weights(first, second);
      const Preprocessed result = preprocess(formula, {}, Effort::enough);
      const WeightEncoding encoding(result.schedule, result.reduction, mpq_class(1, 4));
      EXPECT_LE(encoding.distortion(), mpq_class(5, 4));

      Formula plain;
      plain.variable_count = encoding.schedule()->cnf()->variable_count;
      plain.clauses = encoding.schedule()->cnf()->clauses;
      std::map<Assignment, unsigned> solutions;
      for (const Assignment solution : solutions_on(plain, encoding.schedule()->support()))
        ++solutions[solution % 8];
      for (Assignment point = 0; point < 8; ++point) {
        const mpq_class encoded = solutions[point] * encoding.unit() * result.reduction.factor();
        EXPECT_LE(encoded, weight_of(formula, point) * encoding.distortion());
        EXPECT_GE(encoded * encoding.distortion(), weight_of(formula, point));
      }
    }
  }
}

TEST(WeightEncoding, RejectionUndoesEvenCoarseRounding) {
  // The weight 0.3 becomes 1/2.
  const Formula formula = parse("p cnf 2 1\nc p weight 1 0.3 0\nc p weight -1 1 0\n1 2 0\n");
  const Preprocessed result = preprocess(formula, {}, Effort::enough);
  const WeightEncoding encoding(result.schedule, result.reduction, 9);
  ASSERT_EQ(encoding.schedule()->cnf()->variable_count, 3);
  RandomStream random({}, 0);
  constexpr unsigned runs = 10'000;
  unsigned kept = 0;
  for (unsigned run = 0; run < runs; ++run) {
    kept += encoding.keeps(Model(3, 0b011), random) ? 1 : 0;
    ASSERT_TRUE(encoding.keeps(Model(3, 0b010), random));
  }
  EXPECT_TRUE(hits_are_plausible(kept, runs, 0.6));
}

TEST(WeightedHashing, CountsKeepEachToleranceThatIsAskedInTurn) {
  for_random_formulas(150, 8, [](const Formula& plain, std::uint64_t seed) {
    const Formula formula = weighted(plain, seed, Signs::not_negative);
    const mpq_class truth = weighted_count(formula);
    Pipeline pipeline(formula, {.seed = seed, .engine = EngineChoice::hashing});
    for (const double epsilon : {4.0, 0.3}) {
      const Count count = pipeline.count({epsilon, 1e-5}, [&](const Bounds& bounds) {
        EXPECT_TRUE(bounds.lower <= truth && truth <= bounds.upper);
      });
      EXPECT_EQ(count.is_satisfiable, !projected_solutions(formula).empty());
      EXPECT_TRUE(count.lower <= truth && truth <= count.upper);
      EXPECT_LE(count.value, truth * (1 + mpq_class(epsilon)));
      EXPECT_GE(count.value * (1 + mpq_class(epsilon)), truth);
      EXPECT_TRUE(!count.is_exact || count.value == truth);
    }
  });
}

TEST(WeightedHashing, MergedLiteralsMayBothWeighNothing) {
  const Formula formula = parse(
      "p cnf 4 3\nc p weight 1 0 0\nc p weight -1 1 0\nc p weight 2 1 0\nc p weight -2 0 0\n"
      "1 -2 0\n-1 2 0\n1 3 4 0\n");
  const Count count = Pipeline(formula, {.engine = EngineChoice::hashing}).count();
  EXPECT_TRUE(count.value == 0 && count.is_exact && count.is_satisfiable);
}

TEST(WeightedHashing, SamplesFollowTheWeights) {
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    const Formula formula = weighted(random_3cnf(7, 8, seed), seed, Signs::not_negative);
    const WeightedSolutions solutions = weighted_solutions(formula);
    Pipeline pipeline(formula,
                      {.seed = seed, .engine = EngineChoice::hashing, .cells = CellMethod::scan});
    std::vector<Bits> samples;
    const auto draw = [&] {
      return pipeline.sample({3000}, false, [&](std::span<const Lit> sample) {
        samples.emplace_back(sample.size(), assignment_of(sample));
        return true;
      });
    };
    if (total_of(solutions) == 0) {
      EXPECT_THROW(draw(), NoSolutions);
      continue;
    }
    EXPECT_TRUE(quality_of(draw()).is_exact);
    EXPECT_EQ(samples.size(), 3000);
    expect_fair(samples, solutions);
  }
}

}  // namespace
}  // namespace quadrat::internal::testing
