#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <optional>

#include "counter/options.hpp"
#include "counter/tables/table_sampler.hpp"
#include "counter/tables/tree_search.hpp"
#include "quadrat/results.hpp"

namespace quadrat::internal {

/// Answers questions about a factor graph by contracting it. It knows beforehand what that costs,
/// so each call either answers in full or begins nothing. A later call with a larger budget goes on
/// from the tree that has been found.
class VariableElimination {
 public:
  struct Budget {
    /// For the search for a tree, in all calls together.
    double search = std::numeric_limits<double>::infinity();
    /// For each worker's part of the contraction.
    double contraction = std::numeric_limits<double>::infinity();
  };

  /// The options must outlive it.
  VariableElimination(FactorGraph graph, const Options& options, VectorWidth width = best_width());

  const FactorGraph& graph() const { return *graph_; }
  /// About the work of one pass over the best tree so far, or infinity.
  double work_of_a_pass() const { return search_.best_work(); }
  double spent() const { return static_cast<double>(search_.spent()) + contracted_; }

  /// The count if no weight is negative, and otherwise that with the weights' magnitudes. It is
  /// rounded, unless it is 0.
  std::optional<Count> rounded_count(const Budget& budget);
  std::optional<Count> exact_count(const Budget& budget);

  /// The graph must be this formula's, with its barren variables. Throws NoSolutions.
  std::optional<Marginals> marginals(const Formula& formula, const Budget& budget);

  /// Null if it is beyond the budget. It lasts until the next call. Throws NoSolutions.
  TableSampler* sampler(const Budget& budget);
  /// What the sampler's call costs, however few samples it draws.
  double work_per_batch() const { return sampling_plan_->repeated_work; }

 private:
  using Goal = ContractionPlan::Goal;
  using Plan = std::shared_ptr<const ContractionPlan>;

  /// Null if so many passes would be beyond the budget.
  Plan plan_for(Goal goal, double passes, const Budget& budget);
  bool is_affordable(double work, const Budget& budget) const;
  FloatSums add_up(const Plan& plan, bool ignores_weights);
  /// For a count of 0.
  bool has_weightless_solutions(const Plan& plan);
  mpz_class find_between(const Plan& plan, const mpz_class& least, const mpz_class& most,
                         bool uses_moduli);
  /// Runs `make_task(first slice, end, pass)` for pieces that make up each pass.
  void share_out(const Plan& plan, std::size_t passes, auto make_task, auto consume);

  std::shared_ptr<const FactorGraph> graph_;
  const Options& options_;
  Processors processors_;
  TreeSearch search_;
  double contracted_ = 0;
  /// The last that was asked for, with its goal and the work of its tree. It may be null.
  Plan plan_;
  std::optional<std::pair<Goal, double>> planned_for_;

  std::optional<Count> rounded_;
  /// What a count is a whole multiple of.
  std::optional<mpq_class> unit_;
  std::optional<Count> exact_;
  Plan sampling_plan_;
  std::optional<TableSampler> sampler_;
};

}  // namespace quadrat::internal
