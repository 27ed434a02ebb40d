#include "counter/exact/part_search.hpp"

#include <algorithm>
#include <utility>

#include "counter/exact/branching_order.hpp"

namespace quadrat {
namespace {

// In work for each literal: what a start costs at least, and what one tree may cost at most.
constexpr Work setup_effort = 150;
constexpr Work tree_effort = 5000;
constexpr Work max_tree_work = 1'000'000'000;

// A review costs a quarter of the work so far, and the next one comes after this many times that
// work.
constexpr Work first_review = 50'000'000;
constexpr Work review_spacing = 6;

}  // namespace

std::optional<ExactCount> PartSearch::grant(Work work, std::size_t cache_bytes) {
  granted_ += work;
  if (!counter_) {
    if (granted_ < setup_effort * problem_.cnf.size()) return std::nullopt;
    const std::optional<TreeDecomposition> tree = next_tree(granted_);
    if (!tree) return std::nullopt;
    start(*tree);
    next_review_ = std::max(first_review, review_spacing * spent());
  }
  while (unspent() > 0) {
    if (spent() >= next_review_) review_tree();
    counter_->cache().limit_to(cache_bytes);
    const Work until = std::min(granted_, next_review_);
    if (auto count = counter_->run_until(until - std::min(until, spent_elsewhere_))) return count;
  }
  return std::nullopt;
}

std::optional<TreeDecomposition> PartSearch::next_tree(Work limit) {
  const Work before = elimination_ ? elimination_->work() : 0;
  if (!elimination_) {
    const Work budget = std::min(tree_effort * problem_.cnf.size(), max_tree_work);
    elimination_.emplace(problem_, budget, trees_tried_++);
  }
  const bool has_ended = elimination_->run_until(before + (limit - std::min(limit, spent())));
  spent_elsewhere_ += elimination_->work() - before;
  if (!has_ended) return std::nullopt;
  TreeDecomposition tree = decompose(problem_, *elimination_);
  elimination_.reset();
  return tree;
}

void PartSearch::review_tree() {
  const Work end = spent() + spent() / 4;
  std::optional<TreeDecomposition> best;
  while (spent() < end) {
    std::optional<TreeDecomposition> tree = next_tree(unlimited);
    if (tree && (!best || tree->log2_states < best->log2_states)) best = std::move(tree);
  }
  // The wider a tree, the less its width says about the search.
  if (best && best->log2_states < 0.95 * log2_states_) start(*best);
  next_review_ = review_spacing * spent();
}

void PartSearch::start(const TreeDecomposition& tree) {
  spent_elsewhere_ = spent();
  counter_ = std::make_unique<ExactCounter>(
      problem_, branching_bonuses(tree, problem_.cnf.variable_count), keeps_trace_);
  log2_states_ = tree.log2_states;
}

}  // namespace quadrat
