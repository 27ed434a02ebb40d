#include <gtest/gtest.h>

#include "quadrat/session.hpp"

namespace quadrat::internal::testing {
namespace {

TEST(GatePipeline, ADiagramThatOutlastsItsHeadStartOvertakesTheOtherEngines) {
  quadrat::Formula knapsack;
  std::vector<int> items(120);
  std::vector<mpz_class> sizes;
  std::vector<mpz_class> ways{1};
  ways.resize(20'001);
  for (int item = 0; item < 120; ++item) {
    items[item] = item + 1;
    const int size = 1 + 37 * item * item % 701;
    sizes.emplace_back(size);
    for (int total = 20'000; total >= size; --total) ways[total] += ways[total - size];
  }
  knapsack.add_linear(items, Comparison::exactly, 20'000, sizes);
  // This changes no solution, but makes it more than a single sum.
  knapsack.add_clause(items);
  for (const unsigned threads : {1, 2}) {
    bool has_preprocessed = false;
    const auto note = [&](std::string_view remark) {
      has_preprocessed |= remark.starts_with("preprocessed");
    };
    Session session(knapsack, {.threads = threads, .on_remark = note});
    EXPECT_EQ(session.count().value, ways.back());
    EXPECT_TRUE(has_preprocessed);
    mpz_class total;
    const std::vector<int> sample = session.sample(1).at(0);
    for (const int literal : sample) total += literal > 0 ? sizes[literal - 1] : 0;
    EXPECT_EQ(total, 20'000);
  }
}

}  // namespace
}  // namespace quadrat::internal::testing
