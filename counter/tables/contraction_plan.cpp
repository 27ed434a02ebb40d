#include "counter/tables/contraction_plan.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

#include "core/cancellation.hpp"
#include "counter/tables/tensor_layout.hpp"

namespace quadrat::internal {
namespace {

class ContractionPlanner {
 public:
  ContractionPlanner(const ContractionTree& tree, std::vector<Var> sliced)
      : graph_(tree.graph()),
        nodes_(tree.nodes()),
        order_(tree.bottom_up()),
        is_sliced_(graph_.variables.size()),
        axes_(nodes_.size()),
        values_(nodes_.size(), none),
        gradients_(nodes_.size(), none),
        parents_(nodes_.size(), none) {
    for (const Var var : sliced) {
      is_sliced_.set(var);
      plan_.slices *= graph_.size_of(var);
    }
    plan_.sliced = std::move(sliced);
    for (const Id id : order_) {
      if (!nodes_[id].is_leaf()) parents_[nodes_[id].left] = parents_[nodes_[id].right] = id;
    }
    order_axes();
  }

  ContractionPlan plan(ContractionPlan::Goal goal, double segment_entries) && {
    plan_.goal = goal;
    go_up();
    if (goal == Goal::marginals) choose_marginal_sources();
    if (goal != Goal::total) go_down(goal, segment_entries);
    plan_.is_repeated = plan_.slices > 1 || goal == Goal::samples;
    assign_memory(plan_);
    // Memory is slow when it is first touched.
    constexpr double work_per_fresh_entry = 3;
    plan_.work += work_per_fresh_entry * static_cast<double>(plan_.entries);
    return std::move(plan_);
  }

 private:
  using Goal = ContractionPlan::Goal;
  using Id = ContractionPlan::Id;
  using Kind = ContractionPlan::Step::Kind;
  using Axes = std::vector<Var>;
  static constexpr Id none = ContractionPlan::none;

  static bool has(const Axes& axes, Var var) { return std::ranges::find(axes, var) != axes.end(); }
  std::size_t size_of(std::span<const Var> axes) const {
    std::size_t size = 1;
    for (const Var var : axes) size *= graph_.size_of(var);
    return size;
  }

  // The variables that stay longest make the best fastest axes.
  void order_axes() {
    std::vector<std::size_t> last_use(graph_.variables.size());
    for (std::size_t time = 0; time < order_.size(); ++time) {
      const ContractionTree::Node& node = nodes_[order_[time]];
      if (node.is_leaf()) continue;
      for (const Id input : {node.left, node.right}) {
        for (const Var var : nodes_[input].scope) last_use[var] = time;
      }
    }
    for (const Id id : order_) {
      Axes& axes = axes_[id] = nodes_[id].scope;
      std::erase_if(axes, [&](Var var) { return is_sliced_[var]; });
      std::ranges::sort(axes, {}, [&](Var var) { return std::pair(last_use[var], var); });
    }
  }

  void go_up() {
    std::vector<char> varies(nodes_.size());
    for (const Id id : order_) {
      const ContractionTree::Node& node = nodes_[id];
      const bool own = node.is_leaf() ? axes_[id].size() < node.scope.size()
                                      : varies[node.left] != 0 || varies[node.right] != 0;
      varies[id] = own ? 1 : 0;
      if (!own) compute(id);
    }
    plan_.first_repeated = plan_.steps.size();
    is_repeating_ = true;
    for (const Id id : order_) {
      if (varies[id] != 0) compute(id);
    }
    add({Kind::read_total, none, values_[order_.back()]});
  }

  /// Any table that has a variable gives its marginal, unless an existential node is above it.
  void choose_marginal_sources() {
    std::vector<Id> sources(graph_.variables.size(), none);
    for (const Id id : order_) {
      if (parents_[id] != none && nodes_[parents_[id]].is_existential) continue;
      for (const Var var : axes_[id]) {
        if (sources[var] == none || size_of(axes_[id]) < size_of(axes_[sources[var]]))
          sources[var] = id;
      }
    }
    marginals_at_.resize(nodes_.size());
    needs_gradient_.resize(nodes_.size());
    for (Var var = 0; var < sources.size(); ++var) {
      if (sources[var] != none) marginals_at_[sources[var]].push_back(var);
      for (Id id = sources[var]; id != none && !needs_gradient_[id]; id = parents_[id])
        needs_gradient_.set(id);
    }
    gradients_[order_.back()] = load(none, {});
  }

  void go_down(Goal goal, double segment_entries) {
    std::vector<char> is_done(nodes_.size());
    for (std::span<const Id> rest = order_; !rest.empty();) {
      std::size_t length = 0;
      for (double entries = 0; length < rest.size() && (length == 0 || entries < segment_entries);)
        entries += static_cast<double>(size_of(axes_[rest[rest.size() - ++length]]));
      const std::span<const Id> segment = rest.last(length);
      for (const Id id : segment) {
        if (rest.size() < order_.size() && is_done[parents_[id]] == 0) compute(id);
      }
      for (const Id id : std::views::reverse(segment)) {
        is_done[id] = 1;
        if (!nodes_[id].is_leaf()) goal == Goal::samples ? draw(id) : differentiate(id);
      }
      rest = rest.first(rest.size() - length);
    }
  }

  void draw(Id id) {
    const Id left = values_[nodes_[id].left];
    const Id right = values_[nodes_[id].right];
    const auto is_eliminated = [&](Var var) { return !has(axes_[id], var); };
    if (std::ranges::any_of(plan_.tensors[left].axes, is_eliminated) ||
        std::ranges::any_of(plan_.tensors[right].axes, is_eliminated)) {
      add({Kind::draw, values_[id], left, right});
    }
  }

  void differentiate(Id id) {
    const ContractionTree::Node& node = nodes_[id];
    for (const auto& [input, other] : {std::pair(node.left, node.right), {node.right, node.left}}) {
      if (!needs_gradient_[input]) continue;
      gradients_[input] = contract(Kind::sum, axes_[input], gradients_[id], values_[other]);
      for (const Var var : marginals_at_[input]) {
        add({Kind::read_marginal, none,
             contract(Kind::sum, {var}, gradients_[input], values_[input])});
      }
    }
  }

  void compute(Id id) {
    throw_if_cancelled();
    const ContractionTree::Node& node = nodes_[id];
    values_[id] = node.is_leaf() ? load(id < graph_.factors.size() ? id : none, axes_[id])
                                 : contract(node.is_existential ? Kind::exists : Kind::sum,
                                            axes_[id], values_[node.left], values_[node.right]);
  }

  Id load(Id factor, const Axes& axes) {
    constexpr double work_per_entry = 8;
    const Id out = add_tensor(axes);
    add({Kind::load, out, factor}, 100 + work_per_entry * static_cast<double>(size_of(axes)));
    return out;
  }

  /// The result's axes may be in another order.
  Id contract(Kind kind, const Axes& axes, Id left, Id right) {
    if (plan_.tensors[left].size < plan_.tensors[right].size) std::swap(left, right);
    const StepLayout layout =
        lay_out_step(graph_, axes, plan_.tensors[left].axes, plan_.tensors[right].axes);
    const auto copy = [&](Id input, const Axes& wanted) {
      const auto entries = static_cast<double>(size_of(wanted));
      return add_contraction(Kind::sum, {wanted, {}, 0, entries}, input, load(none, {}));
    };
    if (layout.copies[0]) left = copy(left, *layout.copies[0]);
    if (layout.copies[1]) right = copy(right, *layout.copies[1]);
    return add_contraction(kind, layout, left, right);
  }

  Id add_contraction(Kind kind, const StepLayout& layout, Id left, Id right) {
    const Id out = add_tensor(layout.out);
    const std::size_t entries =
        plan_.tensors[out].size + plan_.tensors[left].size + plan_.tensors[right].size;
    add({kind, out, left, right},
        ContractionTree::work_of_step(0, static_cast<double>(entries)) + layout.work,
        layout.products);
    return out;
  }

  Id add_tensor(const Axes& axes) {
    plan_.tensors.push_back({axes, size_of(axes)});
    return static_cast<Id>(plan_.tensors.size() - 1);
  }

  void add(ContractionPlan::Step step, double work = 0, double products = 0) {
    plan_.steps.push_back(step);
    const double times = is_repeating_ ? static_cast<double>(plan_.slices) : 1;
    plan_.work += times * work;
    plan_.products += times * products;
    if (is_repeating_) plan_.repeated_work += times * work;
  }

  const FactorGraph& graph_;
  const std::vector<ContractionTree::Node>& nodes_;
  std::vector<Id> order_;
  Bits is_sliced_;
  ContractionPlan plan_;
  bool is_repeating_ = false;

  // For each node.
  std::vector<Axes> axes_;
  std::vector<Id> values_;
  std::vector<Id> gradients_;
  std::vector<Id> parents_;
  std::vector<std::vector<Var>> marginals_at_;
  Bits needs_gradient_;
};

}  // namespace

ContractionPlan plan_contraction(const ContractionTree& tree, ContractionPlan::Goal goal,
                                 std::vector<Var> sliced, double segment_entries) {
  return ContractionPlanner(tree, std::move(sliced)).plan(goal, segment_entries);
}

}  // namespace quadrat::internal
