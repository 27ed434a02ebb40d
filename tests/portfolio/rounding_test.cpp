// Counts that the search rounds.

#include <gtest/gtest.h>

#include "counter/search/scaled_integer.hpp"
#include "portfolio/pipeline.hpp"
#include "support/brute_force.hpp"
#include "support/formulas.hpp"
#include "support/property.hpp"

namespace quadrat::internal::testing {
namespace {

/// They are so long, and so far apart, that nearly every step of a search rounds.
Formula with_long_weights(Formula formula, std::uint64_t seed) {
  RandomStream random({seed}, 0);
  const auto weight = [&]() -> mpq_class {
    mpz_class digits = formula.variable_count < 20 && random.below(8) == 0 ? 0 : 1;
    for (auto words = random.below(10); words > 0; --words) digits *= random.word();
    return mpq_class(digits) / 3;
  };
  formula.weights.emplace();
  for (Var var = 0; var < formula.variable_count; ++var)
    formula.weights->set(var, {weight(), weight()});
  return formula;
}

TEST(Rounding, TheSearchKeepsItsBoundAndCanStillCountExactly) {
  int rounded = 0;
  for_random_formulas(300, 11, [&](const Formula& plain, std::uint64_t seed) {
    const Formula formula = with_long_weights(plain, seed);
    const mpq_class truth = weighted_count(formula);
    Pipeline pipeline(formula, {.seed = seed});
    const auto check_bounds = [&](const Bounds& bounds) {
      EXPECT_LE(bounds.lower, truth);
      EXPECT_GE(bounds.upper, truth);
    };
    const Count count = pipeline.count({}, check_bounds, true);
    check_bounds({count.lower, count.lower, count.upper});
    EXPECT_EQ(count.is_exact, count.rounding_error == 0);
    EXPECT_LE(abs(count.value - truth), count.is_exact ? 0 : mpq_class(truth >> 100));
    rounded += count.is_exact ? 0 : 1;
    EXPECT_EQ(pipeline.count().value, truth);
    EXPECT_EQ(Pipeline(formula, {.engine = EngineChoice::exact}).count({}, {}, true).value, truth);
  });
  EXPECT_GT(rounded, 10);
}

TEST(Rounding, ASumWithARoundedTermIsRounded) {
  ScaledInteger rounded{GaussianInteger((mpz_class(1) << 400) + 1)};
  rounded.shorten();
  for (auto [sum, term] : {std::pair(rounded, ScaledInteger{5}), {ScaledInteger{5}, rounded}}) {
    sum += term;
    EXPECT_GT(sum.dropped_limbs, 0);
    EXPECT_EQ(sum.value(), GaussianInteger(mpz_class(1) << 400));
  }
}

TEST(Rounding, SeveralWorkersKeepItToo) {
  const Formula formula = with_long_weights(random_3cnf(60, 170, 1), 1);
  const mpq_class truth = Pipeline(formula).count().value;
  const Options options{.threads = 3, .engines_left_out = {EngineChoice::envelope}};
  const Count count = Pipeline(formula, options).count({}, {}, true);
  EXPECT_GT(count.rounding_error, 0);
  EXPECT_LE(abs(count.value - truth), truth >> 100);
}

}  // namespace
}  // namespace quadrat::internal::testing
