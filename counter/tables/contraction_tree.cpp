#include "counter/tables/contraction_tree.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <queue>
#include <utility>

#include "core/cancellation.hpp"

namespace quadrat::internal {

class ContractionTree::Builder {
 public:
  explicit Builder(const FactorGraph& graph)
      : tree_(graph), tables_of_(graph.variables.size()), uses_(graph.variables.size()) {
    for (const FactorGraph::Factor& factor : graph.factors) {
      Node leaf{factor.scope};
      std::ranges::sort(leaf.scope);
      add_open(std::move(leaf));
    }
  }

  std::optional<ContractionTree> build(std::span<const Var> order) && {
    for (const Var var : order) {
      throw_if_cancelled();
      is_existential_ = tree_.graph().variables[var].is_hidden;
      if (uses_[var] > 0 && !multiply(std::exchange(tables_of_[var], {}))) return std::nullopt;
    }
    // Only numbers are left.
    is_existential_ = false;
    numbers_.push_back(add_open({}, false));
    multiply(std::exchange(numbers_, {}));
    tree_.root_ = static_cast<Id>(tree_.nodes_.size() - 1);
    return std::move(tree_);
  }

 private:
  Id add_open(Node node, bool is_listed = true) {
    const Id id = tree_.add(std::move(node));
    is_open_.push_back(1);
    for (const Var var : tree_.nodes_[id].scope) {
      tables_of_[var].push_back(id);
      ++uses_[var];
    }
    if (is_listed && tree_.nodes_[id].scope.empty()) numbers_.push_back(id);
    return id;
  }

  /// The two smallest go first, so that small tables meet a large one only once.
  bool multiply(const std::vector<Id>& tables) {
    using Sized = std::pair<double, Id>;
    std::priority_queue<Sized, std::vector<Sized>, std::greater<>> queue;
    const auto push = [&](Id id) { queue.emplace(tree_.entries_of(tree_.nodes_[id].scope), id); };
    const auto pop = [&] {
      const Id id = queue.top().second;
      queue.pop();
      return id;
    };
    for (const Id id : tables) {
      if (is_open_[id] != 0) push(id);
    }
    if (queue.size() == 1) push(add_open({}, false));
    while (queue.size() > 1) {
      const Id right = pop();
      const Id left = pop();
      Node node{{}, left, right, is_existential_};
      std::ranges::set_union(tree_.nodes_[left].scope, tree_.nodes_[right].scope,
                             std::back_inserter(node.scope));
      if (tree_.entries_of(node.scope) > most_entries) return false;
      for (const Id input : {left, right}) {
        is_open_[input] = 0;
        for (const Var var : tree_.nodes_[input].scope) --uses_[var];
      }
      std::erase_if(node.scope, [&](Var var) {
        return uses_[var] == 0 && tree_.graph().variables[var].is_hidden == is_existential_;
      });
      push(add_open(std::move(node)));
    }
    return true;
  }

  ContractionTree tree_;
  /// Whether a node is not yet the input of another.
  std::vector<char> is_open_;
  /// For each variable, the nodes that hold it, and how many of those are open.
  std::vector<std::vector<Id>> tables_of_;
  std::vector<std::uint32_t> uses_;
  std::vector<Id> numbers_;
  bool is_existential_ = false;
};

ContractionTree::ContractionTree(const FactorGraph& graph) : graph_(&graph) {
  for (Var var = 0; var < graph.variables.size(); ++var) sizes_.push_back(graph.size_of(var));
}

std::optional<ContractionTree> ContractionTree::of(const FactorGraph& graph,
                                                   std::span<const Var> order) {
  return Builder(graph).build(order);
}

ContractionTree::Id ContractionTree::add(Node node) {
  nodes_.push_back(std::move(node));
  return static_cast<Id>(nodes_.size() - 1);
}

// The input that needs more room goes first (Sethi and Ullman, 1970).
std::vector<ContractionTree::Id> ContractionTree::bottom_up() const {
  const auto walk = [&](auto is_left_first) {
    std::vector<Id> order;
    for (std::vector pending{root_}; !pending.empty();) {
      const Node& node = nodes_[order.emplace_back(pending.back())];
      pending.pop_back();
      if (node.is_leaf()) continue;
      const bool left_first = is_left_first(node);
      pending.push_back(left_first ? node.left : node.right);
      pending.push_back(left_first ? node.right : node.left);
    }
    std::ranges::reverse(order);
    return order;
  };
  std::vector<double> sizes(nodes_.size());
  std::vector<double> peaks(nodes_.size());
  const auto peak_of = [&](Id first, Id second) {
    return std::max(peaks[first], sizes[first] + peaks[second]);
  };
  for (const Id id : walk([](const Node&) { return true; })) {
    const auto& [scope, left, right, is_existential] = nodes_[id];
    peaks[id] = sizes[id] = entries_of(scope);
    if (left == none) continue;
    peaks[id] = std::max(sizes[id] + sizes[left] + sizes[right],
                         std::min(peak_of(left, right), peak_of(right, left)));
  }
  return walk([&](const Node& node) {
    return peak_of(node.left, node.right) <= peak_of(node.right, node.left);
  });
}

double ContractionTree::entries_of(std::span<const Var> scope) const {
  double entries = 1;
  for (const Var var : scope) entries *= sizes_[var];
  return entries;
}

double ContractionTree::work_of(std::span<const Var> scope, std::span<const Var> left,
                                std::span<const Var> right) const {
  const double left_entries = entries_of(left);
  double products = left_entries;
  auto next = left.begin();
  for (const Var var : right) {
    while (next != left.end() && *next < var) ++next;
    if (next == left.end() || *next != var) products *= sizes_[var];
  }
  return work_of_step(products, entries_of(scope) + left_entries + entries_of(right));
}

double ContractionTree::work() const {
  double work = 0;
  for (const Node& node : nodes_) {
    if (!node.is_leaf())
      work += work_of(node.scope, nodes_[node.left].scope, nodes_[node.right].scope);
  }
  return work;
}

// A rotation turns (a b) c into (a c) b.
Work ContractionTree::rotate(double temperature, RandomStream& random) {
  Work work = 0;
  std::vector<Var> scope;
  // For each variable, the last rotation that has to keep it.
  std::vector<std::uint32_t> needed_by(sizes_.size());
  std::uint32_t rotation = 0;
  throw_if_cancelled();
  for (Node& top : nodes_) {
    if (top.is_leaf() || top.is_existential) continue;
    const std::uint64_t word = random.word();
    const auto can_open = [&](Id id) {
      return !nodes_[id].is_leaf() && !nodes_[id].is_existential;
    };
    if (word % 2 == 0 || !can_open(top.left)) std::swap(top.left, top.right);
    if (!can_open(top.left)) std::swap(top.left, top.right);
    if (!can_open(top.left)) continue;
    Node& inner = nodes_[top.left];
    if (word / 2 % 2 == 0) std::swap(inner.left, inner.right);
    const std::vector<Var>& a = nodes_[inner.left].scope;
    const std::vector<Var>& b = nodes_[inner.right].scope;
    const std::vector<Var>& c = nodes_[top.right].scope;

    ++rotation;
    for (const Var var : b) needed_by[var] = rotation;
    for (const Var var : top.scope) needed_by[var] = rotation;
    scope.clear();
    std::ranges::set_union(a, c, std::back_inserter(scope));
    work += 90 + 15 * (scope.size() + b.size());
    if (entries_of(scope) > most_entries) continue;
    std::erase_if(scope, [&](Var var) { return needed_by[var] != rotation; });

    const double fixed = 2 * work_of_step(0, 0);
    const double before = work_of(inner.scope, a, b) + work_of(top.scope, inner.scope, c) - fixed;
    const double after = work_of(scope, a, c) + work_of(top.scope, scope, b) - fixed;
    const double uniform = static_cast<double>(word >> 2U) * 0x1p-62;
    if (after > before && after * std::pow(uniform, temperature) > before) continue;
    inner.scope = scope;
    std::swap(inner.right, top.right);
  }
  return work;
}

void ContractionTree::split_long_sums() {
  constexpr double most_terms = 64;
  for (Id id = 0; id < nodes_.size(); ++id) {
    if (nodes_[id].is_leaf()) continue;
    Node first = nodes_[id];
    std::vector<Var> all;
    std::ranges::set_union(nodes_[first.left].scope, nodes_[first.right].scope,
                           std::back_inserter(all));
    // The first step takes what it can, and a second one takes the rest.
    std::vector<Var> later;
    std::ranges::set_difference(all, first.scope, std::back_inserter(later));
    for (double terms = 1; !later.empty(); later.pop_back()) {
      if (terms > 1 && terms * sizes_[later.back()] > most_terms) break;
      terms *= sizes_[later.back()];
    }
    if (later.empty()) continue;
    first.scope.insert(first.scope.end(), later.begin(), later.end());
    std::ranges::sort(first.scope);
    const Id left = add(std::move(first));
    const Id right = add({});
    nodes_[id].left = left;
    nodes_[id].right = right;
    --id;
  }
}

}  // namespace quadrat::internal
