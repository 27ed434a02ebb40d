// Plans of any shape against brute force: random trees, slices, segments, vector widths and
// threads.

#include <gtest/gtest.h>

#include <numeric>

#include "counter/tables/table_sampler.hpp"
#include "counter/tables/whole_contraction.hpp"
#include "support/formulas.hpp"
#include "support/networks.hpp"
#include "support/property.hpp"

namespace quadrat::internal::testing {
namespace {

using Goal = ContractionPlan::Goal;

ContractionTree random_tree(const FactorGraph& graph, RandomStream& random) {
  std::vector<Var> order(graph.variables.size());
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t i = 0; i < order.size(); ++i)
    std::swap(order[i], order[i + random.below(order.size() - i)]);
  std::ranges::stable_partition(order, [&](Var var) { return graph.variables[var].is_hidden; });
  ContractionTree tree = ContractionTree::of(graph, order).value();
  for (auto left = random.below(4); left > 0; --left) tree.rotate(2, random);
  return tree;
}

ContractionPlan random_plan(const FactorGraph& graph, Goal goal, RandomStream& random) {
  ContractionTree tree = random_tree(graph, random);
  if (goal == Goal::samples) tree.split_long_sums();
  std::vector<Var> sliced;
  for (const FactorGraph::Factor& factor : graph.factors) {
    if (factor.scope.empty() || sliced.size() == 3 || random.below(3) > 0) continue;
    const Var var = factor.scope[random.below(factor.scope.size())];
    if (!graph.variables[var].is_hidden && std::ranges::count(sliced, var) == 0)
      sliced.push_back(var);
  }
  return plan_contraction(tree, goal, sliced, std::exp2(random.below(16)));
}

FloatSums add_up(const FactorGraph& graph, const ContractionPlan& plan,
                 Processors processors = {}) {
  FloatContraction contraction(graph, plan, processors);
  FloatSums sums;
  for (std::uint64_t slice = 0; slice < plan.slices; ++slice) sums.add(contraction.run(slice));
  return sums;
}

void expect_within(WideFloat found, const mpq_class& truth, double error) {
  EXPECT_LE(abs(found.to_fraction() - truth), truth * error);
  EXPECT_LT(error, 1e-12);
}

void expect_totals(const FactorGraph& graph, const mpq_class& truth, RandomStream& random,
                   Processors processors = {}) {
  const ContractionPlan plan = random_plan(graph, Goal::total, random);
  const FloatSums sums = add_up(graph, plan, processors);
  expect_within(sums.total, truth, sums.error);

  const mpq_class whole = truth / WholeEntries(graph).unit;
  WholeContraction contraction(graph, plan, processors);
  EXPECT_EQ(contraction.run(0, plan.slices, 0), whole);
  for (const std::uint32_t modulus : {3U, 2'147'483'647U})
    EXPECT_EQ(contraction.run(0, plan.slices, modulus), whole.get_num() % modulus);
}

/// The formula must have no projection.
void expect_parts(const FactorGraph& graph, const WeightedSolutions& solutions,
                  RandomStream& random, Processors processors = {}) {
  const FloatSums sums = add_up(graph, random_plan(graph, Goal::marginals, random), processors);
  for (Var var = 0; var < graph.variables.size(); ++var) {
    const FactorGraph::Variable& variable = graph.variables[var];
    if (variable.kind != FactorGraph::Variable::Kind::discrete || graph.size_of(var) == 1) continue;
    for (std::uint32_t place = 0; place < graph.size_of(var); ++place) {
      mpq_class part;
      for (const auto& [solution, weight] : solutions) {
        if (solution[variable.first + variable.values[place]]) part += weight;
      }
      expect_within(sums.marginals[var].at(place), part, sums.error);
    }
  }
}

/// Runs `property` on the graph of each random network and CNF that has one, and on its solutions.
void for_random_graphs(int runs, Barren barren, auto property) {
  const auto check = [&](const Formula& formula, std::uint64_t seed) {
    if (!suits_factor_graph(formula)) return;
    const FactorGraph graph = factor_graph_of(formula, barren);
    const WeightedSolutions solutions = weighted_solutions(formula);
    if (graph.is_refuted) {
      EXPECT_TRUE(solutions.empty());
      return;
    }
    RandomStream random({seed}, 1);
    property(formula, graph, solutions, random);
  };
  for_random_networks(runs, check);
  for_random_formulas(runs / 4, 9, [&](const Formula& formula, std::uint64_t seed) {
    check(weighted(formula, seed, Signs::not_negative), seed);
  });
}

TEST(Contraction, TotalsAreExactInWholeNumbersAndWithinTheirBoundInFloats) {
  for_random_graphs(
      1000, Barren::leave_out,
      [](const Formula&, const FactorGraph& graph, const WeightedSolutions& solutions,
         RandomStream& random) { expect_totals(graph, total_of(solutions), random); });
}

TEST(Contraction, MarginalsAreWithinTheirBound) {
  for_random_graphs(1000, Barren::keep,
                    [](const Formula& formula, const FactorGraph& graph,
                       const WeightedSolutions& solutions, RandomStream& random) {
                      if (!formula.projection) expect_parts(graph, solutions, random);
                    });
}

// With no bits to spare, every walk is followed in exact numbers, which checks its chance.
TEST(Contraction, SamplesHaveTheirExactChances) {
  for_random_graphs(300, Barren::leave_out,
                    [](const Formula& formula, const FactorGraph& graph,
                       const WeightedSolutions& solutions, RandomStream& random) {
                      const ContractionPlan plan = random_plan(graph, Goal::samples, random);
                      const bool follows_all = random.below(4) == 0;
                      TableSampler sampler(graph, plan, {}, follows_all ? 0 : 26);
                      ASSERT_EQ(sampler.is_weightless(), total_of(solutions) == 0);
                      if (sampler.is_weightless()) return;
                      std::vector<Bits> samples;
                      for (const std::size_t batch : {1, follows_all ? 50 : 1500, 20}) {
                        for (const Model& model : sampler.draw(batch, random)) {
                          Bits& sample = samples.emplace_back();
                          for (const Var var : formula.projected_variables())
                            sample.push_back(model[var]);
                        }
                      }
                      expect_fair(samples, solutions);
                    });
}

/// Its tables are large enough for vectors, copies and threads.
Formula dense_network(std::uint64_t seed) {
  RandomStream random({seed}, 0);
  Formula formula;
  std::vector<std::uint32_t> sizes;
  for (std::size_t states = 1; states < 12'000; states *= sizes.back())
    add_discrete(formula, sizes.emplace_back(2 + random.below(seed % 2 == 0 ? 1 : 6)));
  for (int table = 0; table < 6; ++table) {
    std::vector<std::uint32_t> scope;
    std::size_t entries = 1;
    for (std::uint32_t place = 0; place < sizes.size(); ++place) {
      if (random.below(3) == 0) continue;
      scope.insert(scope.begin() + static_cast<int>(random.below(scope.size() + 1)), place);
      entries *= sizes[place];
    }
    std::vector<double> numbers(entries);
    for (double& number : numbers) number = static_cast<double>(random.below(30));
    add_table(formula, scope, numbers);
  }
  return formula;
}

TEST(Contraction, EveryKernelAgreesWithBruteForce) {
  for (std::uint64_t seed = 0; seed < static_cast<std::uint64_t>(scaled_runs(12)); ++seed) {
    const Formula formula = dense_network(seed);
    const FactorGraph graph = factor_graph_of(formula, Barren::keep);
    const WeightedSolutions solutions = weighted_solutions(formula);
    RandomStream random({seed}, 1);
    for (const VectorWidth width : supported_widths()) {
      expect_totals(graph, total_of(solutions), random, {1, width});
      expect_parts(graph, solutions, random, {1, width});
    }
  }
}

/// All pairs of variables have a table, with `same` for equal values and 1 otherwise.
Formula complete_graph(std::uint32_t variables, double same) {
  Formula formula;
  for (std::uint32_t second = 0; second < variables; ++second) {
    add_discrete(formula, 2);
    for (std::uint32_t first = 0; first < second; ++first)
      add_table(formula, {first, second}, {same, 1, 1, same});
  }
  return formula;
}

mpq_class count_of_complete_graph(unsigned variables, const mpq_class& same) {
  mpq_class count;
  for (unsigned ones = 0; ones <= variables; ++ones) {
    const unsigned zeros = variables - ones;
    mpq_class term(factorial(mpz_class(variables)) / factorial(mpz_class(ones)) /
                   factorial(mpz_class(zeros)));
    for (unsigned pair = 0; 2 * pair < ones * (ones - 1) + zeros * (zeros - 1); ++pair)
      term *= same;
    count += term;
  }
  return count;
}

TEST(Contraction, NeitherThreadsNorWidthsChangeABit) {
  const FactorGraph graph = factor_graph_of(complete_graph(21, 1.1), Barren::keep);
  RandomStream random({}, 0);
  const ContractionPlan plan =
      plan_contraction(random_tree(graph, random), Goal::marginals, {}, 1e9);
  const FloatSums plain = add_up(graph, plan, {1, VectorWidth::portable});
  expect_within(plain.total, count_of_complete_graph(21, {11, 10}), plain.error);
  for (const VectorWidth width : supported_widths()) {
    const FloatSums other = add_up(graph, plan, {3, width});
    EXPECT_EQ(other.total, plain.total);
    EXPECT_EQ(other.marginals, plain.marginals);
  }
}

// The first needs rescaling, and the others have tables whose entries no doubles can span.
TEST(Contraction, NothingOverflowsOrUnderflows) {
  const mpq_class large("100000000000000000000");
  for (const auto& [variables, is_large] : {std::pair(7U, true), {14U, true}, {14U, false}}) {
    const FactorGraph graph =
        factor_graph_of(complete_graph(variables, is_large ? 1e20 : 1e-20), Barren::keep);
    RandomStream random({variables}, 0);
    expect_totals(graph, count_of_complete_graph(variables, is_large ? large : 1 / large), random);
  }
}

TEST(Contraction, PlansKeepWithinTheirMemory) {
  const FactorGraph graph = factor_graph_of(complete_graph(19, 2), Barren::keep);
  RandomStream random({}, 0);
  const ContractionTree tree = random_tree(graph, random);
  for (const Goal goal : {Goal::total, Goal::marginals, Goal::samples}) {
    const ContractionPlan plan = plan_within(tree, goal, {.entries = 10'000}).value();
    EXPECT_GT(plan.slices, 1);
    EXPECT_LT(plan.entries, 30'000);
    const FloatSums sums = add_up(graph, plan);
    expect_within(sums.total, count_of_complete_graph(19, 2), sums.error);
  }
}

TEST(Contraction, ResiduesGiveTheNumberInTheirRange) {
  const mpz_class least = -(mpz_class(1) << 200);
  for (const mpz_class& number :
       {least, mpz_class(0), mpz_class(-least - 12345), mpz_class(-least)}) {
    ChineseRemainder remainder(least);
    for (const std::uint32_t modulus : ChineseRemainder::moduli_for(-2 * least))
      remainder.add(number % modulus, modulus);
    EXPECT_EQ(remainder.number(), number);
  }
}

}  // namespace
}  // namespace quadrat::internal::testing
