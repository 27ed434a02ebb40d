#include "counter/walk/walk_engine.hpp"

#include <gtest/gtest.h>

#include "portfolio/pipeline.hpp"
#include "support/brute_force.hpp"
#include "support/formulas.hpp"
#include "support/networks.hpp"
#include "support/property.hpp"

namespace quadrat::internal::testing {
namespace {

/// Hands `use` a walk that has finished, on a formula of which little is simplified.
void with_finished_walk(const Formula& formula, const Options& options, const auto& use) {
  const Preprocessed result = preprocess(formula, {}, Effort::enough);
  Problem problem{options, result.reduction, WeightKind::real, result.schedule, nullptr, {}};
  const std::unique_ptr<Engine> engine = make_walk_engine(problem, true);
  engine->pose(CountRequest());
  while (engine->forecast().stage != Stage::ready) engine->work(3'000'000);
  use(*engine, result.reduction);
}

TEST(Walk, ItCountsAsBruteForceDoes) {
  for_random_formulas(300, 16, [](const Formula& plain, std::uint64_t seed) {
    const Formula formula = weighted(plain, seed);
    const Options options{.threads = static_cast<unsigned>(1 + seed % 3)};
    with_finished_walk(formula, options, [&](Engine& engine, const Reduction& reduction) {
      const Count count = engine.count();
      EXPECT_EQ(count.value * reduction.factor() * formula.multiplier, weighted_count(formula));
      EXPECT_EQ(count.is_satisfiable, !projected_solutions(formula).empty());
    });
  });
}

// Propagation refutes most blocks, and the hidden variables leave some lanes to the solver.
TEST(Walk, ItCountsLargerSupportsAsTheSearchDoes) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    Formula formula = random_3cnf(seed % 2 == 0 ? 30 : 44, seed % 2 == 0 ? 90 : 150, seed);
    formula.projection = formula.all_variables();
    formula.projection->resize(seed % 2 == 0 ? 30 : 18);
    formula = weighted(formula, seed);
    with_finished_walk(formula, {.threads = 2}, [&](Engine& engine, const Reduction& reduction) {
      EXPECT_EQ(engine.count().value * reduction.factor() * formula.multiplier,
                Pipeline(formula).count().value);
    });
  }
}

TEST(Walk, ItsSamplesFollowTheWeights) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    Formula formula = random_3cnf(15, 45, seed);
    formula.projection = formula.all_variables();
    formula.projection->resize(seed % 3 == 0 ? 6 : 13);
    formula = weighted(formula, seed, Signs::not_negative);
    const WeightedSolutions solutions = weighted_solutions(formula);
    with_finished_walk(formula, {.seed = seed}, [&](Engine& engine, const Reduction& reduction) {
      ASSERT_EQ(reduction.cnf().variable_count, formula.variable_count);
      if (reduction.factor() == 0 || total_of(solutions) == 0) return;
      std::vector<Bits> samples;
      engine.sample(5000, [&](std::span<const Model> models) {
        for (const Model& model : models) {
          EXPECT_TRUE(satisfies(formula, model.to_ulong()));
          samples.push_back(model);
          samples.back().resize(formula.projected_count());
        }
        return true;
      });
      EXPECT_EQ(samples.size(), 5000);
      expect_fair(samples, solutions);
    });
  }
}

}  // namespace
}  // namespace quadrat::internal::testing
