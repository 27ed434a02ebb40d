#include "core/weighted_choice.hpp"

#include <gtest/gtest.h>

#include "core/table.hpp"

namespace quadrat::internal {
namespace {

TEST(WeightedChoice, FloatsPickWhatFractionsDo) {
  RandomStream random({}, 0);
  for (int run = 0; run < 2000; ++run) {
    std::vector<mpq_class> exact{mpq_class(1, 3)};
    while (random.below(5) > 0)
      exact.emplace_back(mpq_class(random.below(4)) / 7 >> random.below(3) * 900);
    std::vector<WideFloat> rounded;
    rounded.reserve(exact.size());
    for (const mpq_class& weight : exact) rounded.push_back(WideFloat::of(weight));
    WeightedChoice choice;
    choice.set_weights(rounded);
    RandomStream copy = random;
    const std::size_t picked = choice.pick(random, [&] { return exact; });
    EXPECT_EQ(picked, WeightedChoice::pick_exactly(exact, copy.word(), copy));
    EXPECT_GT(exact[picked], 0);
  }
}

TEST(WeightedChoice, AtABoundaryFurtherBitsDecide) {
  // The first 64 bits of a third leave a third of their range below it.
  const std::vector<mpq_class> weights{1, 0, 2};
  RandomStream random({}, 0);
  std::array<int, 3> picks{};
  for (int run = 0; run < 3000; ++run)
    ++picks.at(WeightedChoice::pick_exactly(weights, ~std::uint64_t{0} / 3, random));
  EXPECT_NEAR(picks[0], 1000, 130);
  EXPECT_EQ(picks[1], 0);
}

TEST(TableEntries, ADoubleIsItsShortestDecimal) {
  TableEntries entries(4);
  entries.set(0, 0.1);
  entries.set(1, 1.25e22);
  entries.set(2, 5e-324);
  entries.set(3, mpq_class(1, 3));
  EXPECT_EQ(entries.exact(0), mpq_class(1, 10));
  EXPECT_EQ(entries.exact(1), mpq_class("12500000000000000000000"));
  EXPECT_EQ(entries.exact(2), 5 / mpq_class("1" + std::string(324, '0')));
  for (const std::size_t row : {0, 2}) {
    if (row > 0) entries.normalise_rows(row);
    for (std::size_t index = 0; index < entries.size(); ++index) {
      EXPECT_LE(abs(entries.magnitude(index).to_fraction() / entries.exact(index) - 1),
                TableEntries::most_error);
    }
  }
  EXPECT_EQ(entries.exact(2) + entries.exact(3), 1);
}

}  // namespace
}  // namespace quadrat::internal
