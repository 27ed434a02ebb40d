#include "counter/envelope/layout.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <optional>
#include <utility>

#include "structure/elimination_graph.hpp"

namespace quadrat::internal {
namespace {

using Variables = std::vector<Var>;

std::size_t size_of_union(const Variables& first, const Variables& second) {
  std::size_t size = first.size() + second.size();
  for (auto a = first.begin(), b = second.begin(); a != first.end() && b != second.end();) {
    const Var left = *a;
    const Var right = *b;
    size -= left == right ? 1 : 0;
    a += left <= right ? 1 : 0;
    b += right <= left ? 1 : 0;
  }
  return size;
}

std::vector<char> drawn_variables(const EnvelopeProblem& problem, const Shape& shape) {
  using enum EnvelopeProblem::Kind;
  std::vector<char> is_drawn;
  is_drawn.reserve(problem.kinds.size());
  for (const auto kind : problem.kinds) {
    is_drawn.push_back(kind == support || (kind == defined && shape.draws_defined) ? 1 : 0);
  }
  return is_drawn;
}

/// Children before their parents, as far as there is no cycle.
Variables children_first(const EnvelopeProblem& problem) {
  std::vector<Variables> parents(problem.cnf.variable_count);
  std::vector<std::uint32_t> children(parents.size());
  for (const BitTable& table : problem.tables) {
    for (auto bit = table.bits.end() - table.child_bits; bit != table.bits.end(); ++bit) {
      parents[*bit].insert(parents[*bit].end(), table.bits.begin(), bit);
      std::for_each(table.bits.begin(), bit, [&](Var parent) { ++children[parent]; });
    }
  }
  Variables order;
  Variables pending;
  for (Var var = 0; var < parents.size(); ++var) {
    if (children[var] == 0) pending.push_back(var);
  }
  while (!pending.empty()) {
    order.push_back(pending.back());
    pending.pop_back();
    for (const Var parent : parents[order.back()]) {
      if (--children[parent] == 0) pending.push_back(parent);
    }
  }
  for (Var var = 0; var < parents.size(); ++var) {
    if (children[var] > 0) order.push_back(var);
  }
  return order;
}

/// Until the order is complete, the layout's scopes hold variables instead of depths.
class Planner {
 public:
  Planner(const EnvelopeProblem& problem, std::span<const char> is_drawn, const Shape& shape,
          Meter& meter)
      : problem_(problem),
        i_bound_(shape.i_bound),
        meter_(meter),
        graph_(problem.cnf, shape.i_bound, is_drawn),
        tables_of_(problem.cnf.variable_count),
        own_table_(problem.tables.empty() ? 0 : tables_of_.size()) {
    layout_.drawn = static_cast<Depth>(std::ranges::count(is_drawn, 1));
    layout_.is_ancestral = shape.is_ancestral;
    if (shape.variant > 0) graph_.perturb(shape.variant, 0.25);
    for (const Clause clause : problem.cnf.clauses) add_clause(clause);
    for (std::uint32_t id = 0; id < problem.tables.size(); ++id) {
      Variables variables = problem.tables[id].bits;
      std::ranges::sort(variables);
      graph_.link(variables);
      for (const Var bit : std::span(problem.tables[id].bits).last(problem.tables[id].child_bits))
        own_table_[bit] = id;
      add_table({.variables = std::move(variables), .given = id, .leader = id});
    }
  }

  Layout run() && {
    if (layout_.is_ancestral) {
      for (const Var var : children_first(problem_)) eliminate(var);
    } else {
      for (Var var = 0; var < tables_of_.size(); ++var) rank(var);
      while (const std::optional<Var> var = graph_.best()) eliminate_and_rank(*var);
    }
    number_by_depth();
    return std::move(layout_);
  }

 private:
  /// A clause, a message, or one of the tables that are given.
  struct Item {
    Variables variables;
    std::optional<std::uint32_t> sender = {};
    std::optional<std::uint32_t> given = {};
    /// The given table that it is, or that led the mini-bucket that sent it.
    std::optional<std::uint32_t> leader = {};
    bool is_taken = false;
  };

  void add_clause(Clause clause) {
    if (clause.size() > i_bound_) {
      layout_.is_tight = false;
      return;
    }
    Variables variables;
    for (const Lit lit : clause) variables.push_back(lit.var());
    meter_.charge(80 + 10 * clause.size() * clause.size());
    add_table({std::move(variables), std::nullopt});
  }

  void add_table(Item table) {
    for (const Var var : table.variables) {
      tables_of_[var].push_back(static_cast<std::uint32_t>(tables_.size()));
    }
    tables_.push_back(std::move(table));
  }

  void rank(Var var) {
    // Beyond this degree, counting the fill-in costs more than a better order gains.
    constexpr std::size_t max_degree_for_fill = 60;
    graph_.rank(var, max_degree_for_fill);
    meter_.charge(100 + 2 * (graph_.work() - std::exchange(graph_work_charged_, graph_.work())));
  }

  void eliminate_and_rank(Var var) {
    const Variables neighbours = graph_.remove(var);
    const std::size_t first_message = tables_.size();
    eliminate(var);
    for (const Item& message : std::span(tables_).subspan(first_message))
      graph_.link(message.variables);
    for (const Var other : neighbours) rank(other);
  }

  void eliminate(Var var) {
    const auto begin = static_cast<std::uint32_t>(layout_.mini_buckets.size());
    form_mini_buckets(var);
    const auto end = static_cast<std::uint32_t>(layout_.mini_buckets.size());
    layout_.variables.push_back(var);
    layout_.buckets.push_back({begin, end});
    layout_.is_tight &= end - begin == 1;

    for (std::uint32_t index = begin; index < end; ++index) {
      Variables rest = layout_.mini_buckets[index].scope;
      std::erase(rest, var);
      const bool is_led = layout_.is_ancestral && index == begin;
      add_table({std::move(rest), index, {}, is_led ? own_table_[var] : std::nullopt});
    }
  }

  /// The largest tables go first, each to the mini-bucket that it widens least.
  void form_mini_buckets(Var var) {
    // Trying all of them would take quadratic time at a hub.
    constexpr std::size_t most_tried = 256;
    std::vector<std::uint32_t> ids = std::exchange(tables_of_[var], {});
    std::erase_if(ids, [&](std::uint32_t id) { return std::exchange(tables_[id].is_taken, true); });
    std::ranges::stable_sort(ids, std::greater(),
                             [&](std::uint32_t id) { return tables_[id].variables.size(); });
    if (layout_.is_ancestral && own_table_[var]) {
      std::ranges::stable_partition(
          ids, [&](std::uint32_t id) { return tables_[id].leader == own_table_[var]; });
    }
    std::vector<Layout::MiniBucket>& mini_buckets = layout_.mini_buckets;
    const std::size_t first = mini_buckets.size();
    mini_buckets.push_back({{var}, {}});
    for (const std::uint32_t id : ids) {
      const Variables variables = std::move(tables_[id].variables);
      std::size_t best = mini_buckets.size();
      std::size_t least_growth = variables.size();
      const std::size_t oldest =
          mini_buckets.size() - std::min(mini_buckets.size() - first, most_tried);
      for (std::size_t index = oldest; index < mini_buckets.size() && least_growth > 0; ++index) {
        const std::size_t size = size_of_union(mini_buckets[index].scope, variables);
        const std::size_t growth = size - mini_buckets[index].scope.size();
        const bool fits = size <= i_bound_ || growth == 0 || size == variables.size();
        if (fits && growth < least_growth) {
          best = index;
          least_growth = growth;
        }
        meter_.charge(5 + 3 * size);
      }
      if (best == mini_buckets.size()) mini_buckets.emplace_back();
      unite(mini_buckets[best].scope, variables);
      if (tables_[id].sender) mini_buckets[best].inputs.push_back(*tables_[id].sender);
      if (tables_[id].given) mini_buckets[best].tables.push_back(*tables_[id].given);
    }
  }

  void unite(Variables& variables, const Variables& others) {
    scratch_.clear();
    std::ranges::set_union(variables, others, std::back_inserter(scratch_));
    variables = scratch_;
    meter_.charge(60 + 3 * scratch_.size());
  }

  void number_by_depth() {
    std::ranges::reverse(layout_.variables);
    std::ranges::reverse(layout_.buckets);
    std::vector<Depth>& depths = layout_.depths;
    depths.resize(tables_of_.size());
    for (Depth depth = 0; depth < depths.size(); ++depth) depths[layout_.variables[depth]] = depth;
    for (Layout::MiniBucket& mini_bucket : layout_.mini_buckets) {
      for (Depth& entry : mini_bucket.scope) entry = depths[entry];
      std::ranges::sort(mini_bucket.scope);
      meter_.charge(20 * mini_bucket.scope.size());
    }
  }

  const EnvelopeProblem& problem_;
  unsigned i_bound_;
  Meter& meter_;
  EliminationGraph graph_;
  Work graph_work_charged_ = 0;
  std::vector<Item> tables_;
  /// For each variable, the tables that hold it.
  std::vector<std::vector<std::uint32_t>> tables_of_;
  /// For each variable, the given table that has its chances.
  std::vector<std::optional<std::uint32_t>> own_table_;
  Variables scratch_;
  Layout layout_;
};

}  // namespace

Layout lay_out(const EnvelopeProblem& problem, const Shape& shape, Meter& meter) {
  return Planner(problem, drawn_variables(problem, shape), shape, meter).run();
}

}  // namespace quadrat::internal
