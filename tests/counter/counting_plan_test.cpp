#include "counter/counting_plan.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <stdexcept>

namespace quadrat::testing {
namespace {

/// Yang and Meel, "Rounding Meets Approximate Model Counting", CAV 2023.
RoundErrors published_errors(double epsilon) {
  using std::numbers::sqrt2;
  if (epsilon < sqrt2 - 1) return {0.262, 0.169};
  if (epsilon < 1) return {0.157, 0.169};
  if (epsilon < 3) return {0.085, 0.169};
  if (epsilon < 4 * sqrt2 - 1) return {0.055, 0.044};
  return {0.023, 0.044};
}

TEST(CountingPlan, TheDefaultIsThreeRoundsOfUpTo72) {
  const CountingPlan plan = plan_count({});
  EXPECT_EQ(plan.rule.threshold, 72);
  EXPECT_EQ(plan.rule.least_size, 35);
  EXPECT_EQ(plan.rounds, 3);
}

TEST(CountingPlan, OurBoundsComeCloseToThePublishedOnesOrBeatThem) {
  for (int step = -700; step <= 300; ++step) {
    const double epsilon = std::pow(10.0, step / 100.0);
    const RoundErrors ours = bound_round_errors(round_rule(epsilon), epsilon);
    // Ours are for whole cell sizes, which costs a little.
    EXPECT_LE(ours.too_low, 1.1 * published_errors(epsilon).too_low) << epsilon;
    EXPECT_LE(ours.too_high, 1.1 * published_errors(epsilon).too_high) << epsilon;
  }
}

// The sums of Lemma 3, written out by hand for the counts that come closest to the bounds.
TEST(CountingPlan, TheBoundsAtTheDefaultMatchTheProof) {
  const auto tail = [](double mean, double distance) {
    return mean / (mean + distance * distance);
  };
  const RoundErrors errors = bound_round_errors({72, 35, 72}, 0.8);
  const double low = 35 * 1.8;
  EXPECT_NEAR(errors.too_low, tail(low, low - 35) + tail(2 * low, 2 * low - 72), 2e-4);
  const double high = 40;
  EXPECT_NEAR(errors.too_high, tail(high, 73 - high) + tail(high, 0.8 * high), 5e-3);
}

TEST(CountingPlan, ASmallerThresholdIsRecognisedAsWorse) {
  EXPECT_GT(bound_round_errors({8, 4, 8}, 0.8).too_low, 0.5);
  EXPECT_GT(bound_round_errors({72, 72, 72}, 0.1).too_high, 0.5);
}

TEST(CountingPlan, TheMedianFailsOnlyIfMostRoundsFailOnOneSide) {
  const auto two_of_three = [](double p) { return 3 * p * p * (1 - p) + p * p * p; };
  EXPECT_NEAR(bound_median_error({0.1, 0.2}, 3), two_of_three(0.1) + two_of_three(0.2), 1e-12);
}

TEST(CountingPlan, EveryGuaranteeHasAPlan) {
  for (const double epsilon : {1e-7, 0.01, 0.414, 0.8, 2.9, 3.0, 4.7, 1e3}) {
    for (const double delta : {0.999, 0.2, 1e-3, 1e-30, 5e-324}) {
      const CountingPlan plan = plan_count({epsilon, delta});
      EXPECT_EQ(plan.rounds % 2, 1);
      EXPECT_LE(bound_median_error(bound_round_errors(plan.rule, epsilon), plan.rounds), delta);
    }
  }
  EXPECT_EQ(plan_count({1e300, 0.2}).rule.threshold, plan_count({1e3, 0.2}).rule.threshold);
  EXPECT_GT(plan_count({1e-300, 0.2}).rule.threshold, 1ULL << 63U);
}

TEST(CountingPlan, RefusesWhatIsNoGuarantee) {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  for (const Guarantee guarantee :
       {Guarantee{0, 0.2}, {-1, 0.2}, {nan, 0.2}, {0.8, 0}, {0.8, 1}, {0.8, nan}}) {
    EXPECT_THROW(plan_count(guarantee), std::invalid_argument);
  }
}

}  // namespace
}  // namespace quadrat::testing
