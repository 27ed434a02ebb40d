#include "counter/tables/tree_search.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "structure/elimination_order.hpp"

namespace quadrat::internal {

TreeSearch::TreeSearch(const FactorGraph& graph)
    : graph_(graph), best_work_(std::numeric_limits<double>::infinity()) {
  scopes_.variable_count = static_cast<Var>(graph.variables.size());
  std::vector<Lit> clause;
  for (const FactorGraph::Factor& factor : graph.factors) {
    clause.clear();
    for (const Var var : factor.scope) clause.push_back(Lit::positive(var));
    normalise(clause);
    scopes_.clauses.add(clause);
  }
  for (const FactorGraph::Variable& variable : graph.variables)
    is_summed_.push_back(variable.is_hidden ? 0 : 1);
}

void TreeSearch::improve(double passes, double budget, double reach) {
  constexpr double share_of_contraction = 0.5;
  constexpr double most = 1e10;
  // Beyond these, the time that it takes is most likely lost.
  constexpr double hopeless = 1000;
  constexpr double share_if_hopeless = 1.0 / 64;
  constexpr std::uint64_t steps_without_a_tree = 12;
  while (best_ || steps_ < steps_without_a_tree) {
    const double work = passes * best_work_;
    const double allowed = work > hopeless * reach ? share_if_hopeless * budget : budget;
    if (static_cast<double>(spent_) >= std::min({allowed, share_of_contraction * work, most}))
      return;
    step();
  }
}

// The steps alternate between a new start and the best tree so far.
void TreeSearch::step() {
  constexpr std::uint64_t most_doublings = 11;
  const std::uint64_t round = steps_ / 2;
  const unsigned passes = 8U << std::min(round, most_doublings);
  if (steps_++ % 2 == 1) {
    if (best_) anneal(*best_, passes);
    return;
  }
  std::optional<ContractionTree> start;
  double least_work = std::numeric_limits<double>::infinity();
  const auto try_order = [&](std::span<const Var> order) {
    spent_ += 1000 + 600 * graph_.factors.size();
    std::optional<ContractionTree> tree = ContractionTree::of(graph_, order);
    if (!tree || tree->work() >= least_work) return;
    least_work = tree->work();
    start = std::move(tree);
  };
  if (round == 1) {
    // Grids and time slices are mostly numbered in a better order than min-fill finds.
    for (const bool is_reversed : {false, true}) try_order(numbered_order(is_reversed));
  } else {
    const Work end = spent_ + spent_ / 8;
    do {
      if (const auto order = min_fill_order(orders_++)) try_order(*order);
    } while (spent_ < end);
  }
  if (start) anneal(std::move(*start), round == 0 ? 0 : passes / 4);
}

std::optional<std::vector<Var>> TreeSearch::min_fill_order(std::uint64_t attempt) {
  constexpr Work between_looks = 100'000;
  EliminationOrder elimination(scopes_, is_summed_, unlimited, attempt);
  std::vector<Var> order;
  bool is_too_wide = false;
  for (bool has_ended = false; !has_ended && !is_too_wide;) {
    has_ended = elimination.run_until(elimination.work() + between_looks);
    for (const auto& [var, neighbours] : std::span(elimination.steps()).subspan(order.size())) {
      order.push_back(var);
      double entries = 1;
      for (const Var other : neighbours) entries *= graph_.size_of(other);
      is_too_wide |= entries > ContractionTree::most_entries;
    }
  }
  spent_ += 2 * elimination.work();
  if (is_too_wide || order.size() < scopes_.variable_count) return std::nullopt;
  return order;
}

std::vector<Var> TreeSearch::numbered_order(bool is_reversed) const {
  std::vector<Var> order(scopes_.variable_count);
  std::iota(order.begin(), order.end(), Var{0});
  if (is_reversed) std::ranges::reverse(order);
  std::ranges::stable_partition(order, [&](Var var) { return is_summed_[var] == 0; });
  return order;
}

void TreeSearch::anneal(ContractionTree tree, unsigned passes) {
  constexpr double first_temperature = 0.3;
  for (unsigned left = passes; left-- > 0;)
    spent_ += 100 + tree.rotate(first_temperature * left / passes, random_);
  const double work = tree.work();
  if (work >= best_work_) return;
  best_ = std::move(tree);
  best_work_ = work;
}

}  // namespace quadrat::internal
