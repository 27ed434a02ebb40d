#include "core/gates/gate_clauses.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "core/depth_first.hpp"
#include "core/gates/gate_graph.hpp"
#include "core/gates/sum_diagram.hpp"
#include "core/gates/word_builder.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

class GateEncoder {
 public:
  explicit GateEncoder(const Formula& formula)
      : formula_(formula),
        netlist_(formula.gates),
        graph_(netlist_, formula.variable_count),
        walk_(graph_.size()),
        signals_(graph_.size()) {}

  GateClauses encode() && {
    Signals required;
    for (const Lit lit : netlist_.required()) required.push_back(build(lit));
    for (const auto& [var, value] : netlist_.definitions()) build(Lit::positive(var));
    GateClauses result{formula_, reads_only_projection_};
    Signals variables;
    for (Var var = 0; var < formula_.variable_count; ++var)
      variables.push_back(build(Lit::positive(var)));

    Formula& encoded = result.formula;
    encoded.gates = {};
    builder_.write_clauses(required, variables, encoded);
    if (encoded.variable_count > formula_.variable_count)
      encoded.projection = formula_.projected_variables();
    return result;
  }

 private:
  Signal build(Lit lit) {
    walk_.visit(
        graph_.node_of(lit), [&](std::size_t node) { return graph_.children(node); },
        [&](std::size_t node) { signals_[node] = new_signal(node); });
    return signal_of(lit);
  }

  Signal signal_of(Lit lit) const {
    const Signal signal = signals_[graph_.node_of(lit)];
    return lit.is_positive() ? signal : ~signal;
  }

  Signal new_signal(std::size_t node) {
    Signals inputs;
    for (const Lit input : graph_.inputs(node)) inputs.push_back(signal_of(input));
    if (!graph_.is_gate(node)) {
      if (!inputs.empty()) return inputs.front();
      reads_only_projection_ &= formula_.is_projected(static_cast<Var>(node));
      return builder_.input();
    }
    const Var gate = graph_.gate_at(node);
    if (netlist_.kind(gate) == Netlist::Kind::conjunction) return builder_.all_of(inputs);
    if (netlist_.kind(gate) == Netlist::Kind::sum) return sum_of(netlist_.sum(gate), inputs);
    Signal parity = never;
    for (const Signal input : inputs) parity = builder_.differ(parity, input);
    return parity;
  }

  /// Propagation sees through a decision diagram but not through adders, which are smaller.
  Signal sum_of(const BoundedSum& sum, const Signals& inputs) {
    constexpr std::size_t nodes_per_input = 30;
    const MakeChoice choose = [&](std::size_t place, Signal then, Signal otherwise) {
      // Under an upper bound alone, `then` implies `otherwise`.
      return sum.least == 0 ? builder_.both(otherwise, builder_.either(~inputs[place], then))
                            : builder_.if_then_else(inputs[place], then, otherwise);
    };
    const auto is_small = [&](std::size_t nodes) {
      return nodes <= nodes_per_input * inputs.size();
    };
    if (const auto root = sum_diagram(sum, always, choose, is_small)) return *root;
    const auto compare = [&](Relation relation, const mpz_class& bound) {
      return builder_.linear(sum.coefficients, inputs, relation, bound);
    };
    if (sum.least == sum.most) return compare(Relation::equal, sum.most);
    const Signal low_enough = compare(Relation::at_most, sum.most);
    return sum.least == 0 ? low_enough
                          : builder_.both(low_enough, compare(Relation::at_least, sum.least));
  }

  const Formula& formula_;
  const Netlist& netlist_;
  GateGraph graph_;
  DepthFirst walk_;
  WordBuilder builder_;
  Signals signals_;
  bool reads_only_projection_ = true;
};

}  // namespace

GateClauses with_gates_as_clauses(const Formula& formula) {
  try {
    return GateEncoder(formula).encode();
  } catch (const std::invalid_argument& limit) {
    throw Unsupported(limit.what());
  }
}

}  // namespace quadrat::internal
