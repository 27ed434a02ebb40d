#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "counter/tables/contraction_plan.hpp"

namespace quadrat::internal {
namespace {

/// Chooses the variables to fix, one after the other.
class Slicer {
 public:
  explicit Slicer(const ContractionTree& tree) : tree_(tree) {
    for (const ContractionTree::Node& node : tree.nodes())
      sizes_.push_back(tree.entries_of(node.scope));
  }

  const std::vector<Var>& sliced() const { return sliced_; }
  double largest() const { return std::ranges::max(sizes_); }
  double total() const { return std::reduce(sizes_.begin(), sizes_.end()); }

  /// Takes the variable of the largest table that the most entries depend on, since only those that
  /// do not are computed repeatedly. Returns false if none is left.
  bool fix_another() {
    // Adding up more could take the rounding error beyond its limit.
    constexpr double most_slices = 0x1p28;
    const FactorGraph& graph = tree_.graph();
    std::vector<double> entries_with(graph.variables.size());
    for (std::size_t id = 0; id < sizes_.size(); ++id) {
      for (const Var var : tree_.nodes()[id].scope) entries_with[var] += sizes_[id];
    }
    const double all = total();
    // The logarithm of the factor by which the work grows, for each halving of the tables.
    const auto overhead = [&](Var var) {
      const double values = graph.size_of(var);
      return std::log(values - (values - 1) * entries_with[var] / all) / std::log(values);
    };
    std::vector<Var> candidates =
        tree_.nodes()[std::ranges::max_element(sizes_) - sizes_.begin()].scope;
    std::erase_if(candidates, [&](Var var) {
      return graph.variables[var].is_hidden || std::ranges::count(sliced_, var) > 0 ||
             slices_ * graph.size_of(var) > most_slices;
    });
    if (candidates.empty()) return false;

    const Var var = sliced_.emplace_back(std::ranges::min(candidates, {}, overhead));
    slices_ *= graph.size_of(var);
    for (std::size_t id = 0; id < sizes_.size(); ++id) {
      if (std::ranges::binary_search(tree_.nodes()[id].scope, var))
        sizes_[id] /= graph.size_of(var);
    }
    return true;
  }

 private:
  const ContractionTree& tree_;
  /// Of each node's table in a slice.
  std::vector<double> sizes_;
  std::vector<Var> sliced_;
  double slices_ = 1;
};

}  // namespace

std::optional<ContractionPlan> plan_within(ContractionTree tree, ContractionPlan::Goal goal,
                                           const PlanLimits& limits) {
  using Goal = ContractionPlan::Goal;
  if (goal == Goal::samples) tree.split_long_sums();
  // No slicing shrinks the small tables, so they get room of their own.
  const double room = static_cast<double>(limits.entries) +
                      static_cast<double>(4 * tree.graph().size() + 32 * tree.nodes().size());
  Slicer slicer(tree);
  const auto fitting_plan = [&]() -> std::optional<ContractionPlan> {
    if (slicer.largest() > room) return std::nullopt;
    // With segments, about one of them and a table for each of the others are alive.
    const double shortest = std::sqrt(slicer.total() * slicer.largest());
    for (const double segment : {std::numeric_limits<double>::infinity(), room / 2, shortest}) {
      if (goal != Goal::total && std::min(segment, slicer.total()) > room) continue;
      ContractionPlan plan = plan_contraction(tree, goal, slicer.sliced(), segment);
      if (static_cast<double>(plan.entries) <= room) return plan;
      if (goal == Goal::total) break;
    }
    return std::nullopt;
  };

  std::optional<ContractionPlan> plan = fitting_plan();
  while (!plan && slicer.fix_another()) plan = fitting_plan();
  if (!plan) return std::nullopt;

  // Smaller tables may save more than the further slices cost, until they fit the cache.
  constexpr double most_overhead = 1.3;
  constexpr std::size_t cached_entries = 1U << 21U;
  const auto wants_tasks = [&] { return plan->slices < limits.tasks; };
  for (double least = plan->work; wants_tasks() || plan->entries > cached_entries;) {
    // Each slice that has a sample is computed again.
    if (goal == Goal::samples || !slicer.fix_another()) break;
    std::optional<ContractionPlan> finer = fitting_plan();
    if (!finer || finer->work > most_overhead * least) break;
    least = std::min(least, finer->work);
    if (finer->work < plan->work || wants_tasks()) plan = std::move(finer);
  }
  return plan;
}

}  // namespace quadrat::internal
