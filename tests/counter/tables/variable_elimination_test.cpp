#include "counter/tables/variable_elimination.hpp"

#include <gtest/gtest.h>

#include "portfolio/pipeline.hpp"
#include "support/formulas.hpp"
#include "support/networks.hpp"
#include "support/thread_cluster.hpp"

namespace quadrat::internal::testing {
namespace {

/// Its tables have some 100,000 entries.
Formula network_with_evidence() {
  Formula formula = bayesian_network(40, 4, 2, 3);
  for (Var var = 68; var < 80; var += 2) formula.clauses.add({Lit::positive(var)});
  return formula;
}

TEST(VariableElimination, SlicesOnThreadsAndRemoteWorkersChangeNoAnswer) {
  const Formula formula = network_with_evidence();
  const FactorGraph graph = factor_graph_of(formula, Barren::keep);
  const Options plain;
  VariableElimination whole(graph, plain);
  const mpq_class truth = whole.exact_count({})->value;
  const std::vector<double> shares = whole.marginals(formula, {})->shares;

  ThreadCluster cluster(2);
  std::string remarks;
  Options sliced{.threads = 2, .cache_bytes = 1};
  sliced.remark = [&](std::string_view remark) { remarks += remark; };
  for (const Options& options : {sliced, cluster.with_remote_workers(sliced)}) {
    VariableElimination tables(graph, options);
    EXPECT_EQ(tables.exact_count({})->value, truth);
    const Marginals found = *tables.marginals(formula, {});
    for (std::size_t place = 0; place < shares.size(); ++place)
      EXPECT_NEAR(found.shares[place], shares[place], 1e-12);
  }
  EXPECT_EQ(remarks.find(" 1 slice"), std::string::npos) << remarks;
  EXPECT_GT(cluster.remote_tasks(), 0);
}

TEST(VariableElimination, ItBeginsNothingThatIsBeyondItsBudget) {
  const Options options;
  VariableElimination tables(factor_graph_of(network_with_evidence(), Barren::keep), options);
  EXPECT_FALSE(tables.rounded_count({1e6, 1000}));
  EXPECT_LT(tables.spent(), 1e6);
  EXPECT_TRUE(tables.rounded_count({1e6, 1e9}));
  EXPECT_FALSE(tables.exact_count({1e6, 1000}));
}

TEST(VariableElimination, AnnealingBeatsTheFirstOrder) {
  const FactorGraph graph = factor_graph_of(bayesian_network(100, 3, 2, 1), Barren::keep);
  TreeSearch search(graph);
  search.improve(1, 1, HUGE_VAL);
  const double first = search.best_work();
  search.improve(1, 3e7, HUGE_VAL);
  EXPECT_LT(search.best_work(), 0.75 * first);
}

TEST(VariableElimination, ALongChainIsCountedExactly) {
  const Formula formula = loose_chain(3000);
  EXPECT_EQ(Pipeline(formula, {.engine = EngineChoice::tables}).count().value,
            Pipeline(formula, {.engine = EngineChoice::exact}).count().value);
}

}  // namespace
}  // namespace quadrat::internal::testing
