// Batches of weights and sensitivities, against sums over all solutions.

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "support/trials.hpp"

namespace quadrat::internal::testing {
namespace {

/// The exact count, with two weights for each place. The solutions have those of the tables.
mpq_class count_with(const WeightedSolutions& solutions, const std::vector<mpq_class>& weights) {
  mpq_class total;
  for (const auto& [solution, of_tables] : solutions) {
    mpq_class weight = of_tables;
    for (Var place = 0; place < solution.size(); ++place)
      weight *= weights[Lit::of(place, solution[place]).index()];
    total += weight;
  }
  return total;
}

/// The count is linear in each weight, so a finite difference is exact.
mpq_class derivative_by(std::size_t index, const WeightedSolutions& solutions,
                        std::vector<mpq_class> weights) {
  const mpq_class before = count_with(solutions, weights);
  weights[index] += 1;
  return count_with(solutions, weights) - before;
}

WeightedSolutions without_weights_of_literals(const ModelTrial& trial) {
  Formula formula = trial.restricted(trial.formula);
  if (formula.weights) formula.weights = Weights();
  return ModelTrial::solutions_of(formula);
}

double log_of(const mpq_class& number) { return WideFloat::of(number).log2() * std::numbers::ln2; }

TEST(Evaluate, AgreesWithAllSolutionsAndWithFiniteDifferences) {
  for_random_models(120, [](ModelTrial& trial) {
    const std::size_t length = 2 * trial.formula.projected_count();
    if (length == 0) return;
    const WeightedSolutions solutions = without_weights_of_literals(trial);
    std::vector<double> weights(length * (1 + trial.random.below(20)));
    // Some leave the range of doubles.
    const int spread = trial.seed % 3 == 0 ? 300 : 1;
    for (double& weight : weights)
      weight = std::ldexp(static_cast<double>(trial.random.below(8)),
                          spread * (static_cast<int>(trial.random.below(5)) - 2));
    Session session = trial.session();
    session.evaluate(weights);
    const Evaluation found = session.evaluate(weights, {trial.assumptions});
    EXPECT_EQ(session.evaluate(weights, {trial.assumptions, false}).log_counts, found.log_counts);
    ASSERT_EQ(found.log_counts.size(), weights.size() / length);
    for (std::size_t vector = 0; vector < found.log_counts.size(); ++vector) {
      const std::span own = std::span(weights).subspan(vector * length, length);
      const std::vector<mpq_class> exact(own.begin(), own.end());
      const mpq_class count = count_with(solutions, exact);
      const std::size_t index = trial.random.below(length);
      const double gradient = found.gradients[vector * length + index];
      if (count == 0) {
        EXPECT_EQ(found.log_counts[vector], -HUGE_VAL);
        EXPECT_TRUE(std::isnan(gradient));
        continue;
      }
      EXPECT_NEAR(found.log_counts[vector], log_of(count), 1e-13 * (1 + std::abs(log_of(count))));
      const mpq_class expected = derivative_by(index, solutions, exact) / count;
      if (expected > 1e300) continue;
      EXPECT_NEAR(gradient, expected.get_d(), 1e-13 * expected.get_d() + 1e-300);
    }
  });
}

TEST(Evaluate, ThreadsChangeNoResultOfALargeBatchFarOutsideTheRangeOfDoubles) {
  quadrat::Formula pairs;
  for (int var = 1; var < 3000; var += 2) pairs.add_clause({var, var + 1});
  std::vector<double> weights;
  for (int vector = 0; vector < 50; ++vector)
    weights.resize(weights.size() + 6000, vector < 20 ? 0.577 : 0.1 * vector);
  const Evaluation found = Session(pairs, {.threads = 3}).evaluate(weights);
  const Evaluation alone = Session(pairs, {.threads = 1}).evaluate(weights);
  EXPECT_EQ(found.log_counts, alone.log_counts);
  EXPECT_EQ(found.gradients, alone.gradients);
  EXPECT_NEAR(found.log_counts.back(), 1500 * std::log(3 * 4.9 * 4.9), 1e-9);
  EXPECT_NEAR(found.gradients.back(), 1 / (3 * 4.9), 1e-13);
  weights.back() = -1;
  EXPECT_THROW(Session(pairs).evaluate(weights), std::invalid_argument);
  EXPECT_THROW(Session(pairs).evaluate(std::span(weights).first(7)), std::invalid_argument);
}

TEST(Sensitivity, IsTheExactDifferenceOfTwoDerivatives) {
  for_random_models(150, [](ModelTrial& trial) {
    if (trial.formula.has_weighted_tables() || trial.solutions.empty()) return;
    std::vector<mpq_class> weights;
    for (const Var var : trial.formula.projected_variables()) {
      const auto [positive, negative] = trial.formula.weights.value_or(Weights()).of(var);
      weights.insert(weights.end(), {positive, negative});
    }
    const Marginals found =
        trial.session().marginals({.assumptions = trial.assumptions, .sensitivity = true});
    expect_marginals(found, trial.solutions, 1e-14);
    ASSERT_EQ(found.sensitivities.size(), weights.size() / 2);
    const WeightedSolutions solutions = without_weights_of_literals(trial);
    for (std::size_t place = 0; place < found.sensitivities.size(); ++place)
      EXPECT_EQ(found.sensitivities[place], derivative_by(2 * place, solutions, weights) -
                                                derivative_by(2 * place + 1, solutions, weights));
  });
}

}  // namespace
}  // namespace quadrat::internal::testing
