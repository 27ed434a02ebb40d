#include "queries/check/uniformity.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "support/statistics.hpp"

namespace quadrat::internal::testing {
namespace {

Frequencies one_variable(std::uint64_t times_true, std::uint64_t times_false) {
  return {{Bits(1, 1), times_true}, {Bits(1, 0), times_false}};
}

TEST(Uniformity, FrequenciesGetBothTailsOfFishersTest) {
  // Of the 70 ways to take 4 of 8, one takes all 4 hits and 16 take 3 of them.
  EXPECT_NEAR(test_variable_frequencies(one_variable(4, 0), one_variable(0, 4)).p_value, 2.0 / 70,
              1e-12);
  EXPECT_NEAR(test_variable_frequencies(one_variable(1, 3), one_variable(3, 1)).p_value, 34.0 / 70,
              1e-12);
  EXPECT_EQ(test_variable_frequencies(one_variable(4, 0), one_variable(9, 0)).p_value, 1);
}

TEST(Uniformity, PairsGetFishersTestOfBeingEqual) {
  const Frequencies equal{{Bits(3, 0), 2}, {Bits(3, 3), 2}};
  const Frequencies different{{Bits(3, 1), 2}, {Bits(3, 2), 2}};
  EXPECT_EQ(test_variable_frequencies(equal, different).p_value, 1);
  // The third variable never varies, so there is one pair.
  const RandomStream random({}, 0);
  EXPECT_NEAR(test_pairs_of_variables(equal, different, random).p_value, 2.0 / 70, 1e-12);
  EXPECT_EQ(test_pairs_of_variables(equal, different, random).favoured,
            (std::vector{Lit::positive(0), Lit::positive(1)}));
  EXPECT_EQ(test_pairs_of_variables(different, equal, random).favoured,
            (std::vector{Lit::positive(0), Lit::negative(1)}));
}

TEST(Uniformity, FairSamplesSeldomGetASmallPValue) {
  constexpr unsigned runs = 300;
  constexpr double small = 0.1;
  RandomStream random({}, 0);
  const auto draw = [&](unsigned count, std::size_t width) {
    Frequencies frequencies;
    for (unsigned i = 0; i < count; ++i) ++frequencies[random.bits(width)];
    return frequencies;
  };
  std::vector<unsigned> alarms(4);
  for (unsigned run = 0; run < runs; ++run) {
    const Frequencies samples = draw(40, 6);
    const Frequencies reference = draw(60, 6);
    alarms[0] += test_goodness_of_fit(draw(80, 3), 8) < small ? 1 : 0;
    alarms[1] += test_variable_frequencies(samples, reference).p_value < small ? 1 : 0;
    alarms[2] += test_collisions(samples, reference, random.branch()) < small ? 1 : 0;
    alarms[3] +=
        test_pairs_of_variables(samples, reference, random.branch()).p_value < small ? 1 : 0;
  }
  for (const unsigned count : alarms) {
    EXPECT_GT(count, 0);
    EXPECT_TRUE(misses_are_plausible(count, runs, small));
  }
}

}  // namespace
}  // namespace quadrat::internal::testing
