#pragma once

#include <cstddef>
#include <vector>

#include "core/gates/netlist.hpp"

namespace quadrat::internal {

/// A netlist as a directed acyclic graph, for a DepthFirst walk. Its nodes are the variables and
/// then the gates. A gate leads to its inputs, and a defined variable to its value.
class GateGraph {
 public:
  /// The netlist must outlive it.
  GateGraph(const Netlist& netlist, Var variable_count)
      : netlist_(netlist), variable_count_(variable_count) {}

  std::size_t size() const { return std::size_t{variable_count_} + netlist_.gate_count(); }
  std::size_t node_of(Lit lit) const {
    return Netlist::is_gate(lit) ? lit.var() - Netlist::first_gate + variable_count_ : lit.var();
  }
  bool is_gate(std::size_t node) const { return node >= variable_count_; }
  Var gate_at(std::size_t node) const {
    return static_cast<Var>(node - variable_count_) + Netlist::first_gate;
  }

  /// Null unless the node is a sum.
  const BoundedSum* sum_at(std::size_t node) const {
    const bool is_sum = is_gate(node) && netlist_.is_sum(Lit::positive(gate_at(node)));
    return is_sum ? &netlist_.sum(gate_at(node)) : nullptr;
  }

  /// It is empty for a variable that is not defined.
  Clause inputs(std::size_t node) const {
    if (is_gate(node)) return netlist_.inputs(gate_at(node));
    const auto definition = netlist_.definitions().find(static_cast<Var>(node));
    return definition != netlist_.definitions().end() ? Clause(&definition->second, 1) : Clause();
  }
  std::vector<std::size_t> children(std::size_t node) const {
    std::vector<std::size_t> nodes;
    for (const Lit input : inputs(node)) nodes.push_back(node_of(input));
    return nodes;
  }

 private:
  const Netlist& netlist_;
  Var variable_count_;
};

}  // namespace quadrat::internal
