#include "counter/diagram/diagram_builder.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/depth_first.hpp"
#include "core/gates/sum_diagram.hpp"

namespace quadrat::internal {
namespace {

class DiagramBuilder {
 public:
  using Edge = Bdd::Edge;

  DiagramBuilder(const SingleOutput& gates, std::size_t most_nodes,
                 const BuildCheckpoint& checkpoint)
      : gates_(gates),
        graph_(gates.graph),
        checkpoint_(checkpoint),
        bdd_(most_nodes, [this](Work work) { charge(work); }),
        functions_(graph_.size(), Bdd::one),
        readers_left_(graph_.size()) {}

  Diagram build(const Formula& formula, const std::vector<Var>& order) && {
    for (Bdd::Level level = 0; level < order.size(); ++level)
      functions_[order[level]] = bdd_.variable(level);
    for (const std::size_t node : gates_.cone) {
      for (const Lit input : graph_.inputs(node)) ++readers_left_[graph_.node_of(input)];
    }
    for (const std::size_t node : gates_.cone) evaluate(node);

    std::vector<Var> places;
    std::vector<bool> is_hidden;
    for (const Var var : order) {
      places.push_back(formula.place_of(var));
      is_hidden.push_back(!formula.is_projected(var));
    }
    const Edge root = without_hidden(function_of(gates_.output), is_hidden);
    bdd_.freeze();
    return {std::move(bdd_), root, std::move(places), static_cast<Var>(formula.projected_count())};
  }

 private:
  void charge(Work work) const {
    checkpoint_(work, {std::max(bdd_.size(), planned_nodes_), steps_});
  }

  Edge function_of(Lit lit) const {
    const Edge function = functions_[graph_.node_of(lit)];
    return lit.is_positive() ? function : ~function;
  }

  void release(Lit input) {
    const std::size_t node = graph_.node_of(input);
    if (--readers_left_[node] == 0) functions_[node] = Bdd::one;
  }

  void evaluate(std::size_t node) {
    const Clause inputs = graph_.inputs(node);
    if (!graph_.is_gate(node)) {
      if (inputs.empty()) return;
      functions_[node] = function_of(inputs.front());
      return release(inputs.front());
    }
    // From the bottom up, each step has to walk only through its new input.
    std::vector<std::size_t> places(inputs.size());
    std::iota(places.begin(), places.end(), 0);
    std::ranges::stable_sort(places, std::greater{}, [&](std::size_t place) {
      return bdd_.level(function_of(inputs[place]));
    });

    const Var gate = graph_.gate_at(node);
    const Netlist::Kind kind = gates_.netlist.kind(gate);
    Edge& result = functions_[node] = kind == Netlist::Kind::parity ? Bdd::zero : Bdd::one;
    if (kind == Netlist::Kind::sum) result = sum_of(gates_.netlist.sum(gate), inputs, places);
    for (const std::size_t place : places) {
      const Edge input = function_of(inputs[place]);
      if (kind == Netlist::Kind::conjunction) result = bdd_.both(result, input);
      if (kind == Netlist::Kind::parity) result = bdd_.differ(result, input);
      release(inputs[place]);
      ++steps_;
      bdd_.collect_garbage_if_due(functions_);
    }
  }

  /// The `places` of the inputs are given from the bottom up.
  Edge sum_of(const BoundedSum& sum, Clause inputs, std::vector<std::size_t> places) {
    std::ranges::reverse(places);
    BoundedSum ordered{{}, sum.least, sum.most};
    std::vector<Edge> conditions;
    for (const std::size_t place : places) {
      ordered.coefficients.push_back(sum.coefficients[place]);
      conditions.push_back(function_of(inputs[place]));
    }
    const MakeChoice choose = [&](std::size_t place, Edge then, Edge otherwise) {
      return bdd_.if_then_else(conditions[place], then, otherwise);
    };
    const auto may_take = [&, room = bdd_.room_left()](std::size_t nodes) {
      constexpr Work work_per_planned_node = 15;
      charge(work_per_planned_node * (nodes - std::exchange(planned_nodes_, nodes)));
      return nodes <= room;
    };
    const std::optional<Edge> root = sum_diagram(ordered, Bdd::one, choose, may_take);
    planned_nodes_ = 0;
    if (!root) throw Bdd::TooLarge();
    return *root;
  }

  Edge without_hidden(Edge root, const std::vector<bool>& is_hidden) {
    if (std::ranges::count(is_hidden, true) == 0) return root;
    const auto level_count = static_cast<Bdd::Level>(is_hidden.size());
    const Grouped<Edge> layers = bdd_.layers(root, level_count);
    std::vector<Edge> results{Bdd::one, Bdd::zero};
    results.resize(2 * bdd_.size());
    for (Bdd::Level level = level_count; level-- > 0;) {
      for (const Edge edge : layers[level]) {
        const Edge high = results[bdd_.child(edge, true).index()];
        const Edge low = results[bdd_.child(edge, false).index()];
        results[edge.index()] =
            is_hidden[level] ? bdd_.either(high, low) : bdd_.node(level, high, low);
      }
    }
    return results[root.index()];
  }

  const SingleOutput& gates_;
  const GateGraph& graph_;
  const BuildCheckpoint& checkpoint_;
  Bdd bdd_;
  std::size_t steps_ = 0;
  /// Those that the present sum has planned.
  std::size_t planned_nodes_ = 0;
  /// By node. One that nothing will read any more is a constant, so that its diagram is garbage.
  std::vector<Edge> functions_;
  std::vector<std::uint32_t> readers_left_;
};

}  // namespace

SingleOutput::SingleOutput(const Formula& formula)
    : netlist(formula.gates), graph(netlist, formula.variable_count) {
  for (const auto& [var, value] : formula.gates.definitions()) {
    if (formula.is_projected(var)) netlist.turn_into_constraint(var);
  }
  std::vector<Lit> conjuncts = netlist.required();
  for (const Clause clause : formula.clauses)
    conjuncts.push_back(netlist.any_of({clause.begin(), clause.end()}));
  for (const Clause literals : formula.xors)
    conjuncts.push_back(netlist.parity_of({literals.begin(), literals.end()}));
  output = netlist.all_of(conjuncts);
  DepthFirst(graph.size())
      .visit(
          graph.node_of(output), [&](std::size_t node) { return graph.children(node); },
          [&](std::size_t node) { cone.push_back(node); });
}

Diagram build_diagram(const Formula& formula, const SingleOutput& gates,
                      const std::vector<Var>& order, std::size_t most_nodes,
                      const BuildCheckpoint& checkpoint) {
  return DiagramBuilder(gates, most_nodes, checkpoint).build(formula, order);
}

}  // namespace quadrat::internal
