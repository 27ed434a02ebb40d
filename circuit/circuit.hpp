#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/bits.hpp"
#include "core/flat_array.hpp"
#include "core/literal.hpp"

namespace quadrat::internal {

/// A set of solutions as a smooth d-DNNF (Darwiche and Marquis, JAIR 2002). The inputs of a
/// conjunction share no variable. Those of a choice have the same variables, and share no solution.
///
/// The first nodes are the literals, by their indices. Each gate comes after its inputs, and the
/// last is the root, which has all variables.
class Circuit {
 public:
  using Node = std::uint32_t;

  explicit Circuit(Var variable_count) : variable_count_(variable_count) {}
  /// The solutions must differ.
  static Circuit of(Var variable_count, std::span<const Bits> solutions);

  Node add_conjunction(std::span<const Node> inputs) { return add(inputs, false); }
  Node add_choice(Node first, Node second) { return add(std::array{first, second}, true); }

  Var variable_count() const { return variable_count_; }
  Node first_gate() const { return 2 * variable_count_; }
  Node size() const { return first_gate() + static_cast<Node>(is_choice_.size()); }
  std::size_t edge_count() const { return inputs_.size(); }
  /// Only a circuit with no solutions has no gates, and so no root.
  bool is_empty() const { return is_choice_.empty(); }
  Node root() const { return size() - 1; }

  bool is_literal(Node node) const { return node < first_gate(); }
  bool is_choice(Node node) const {
    return !is_literal(node) && is_choice_[node - first_gate()] != 0;
  }
  std::span<const Node> inputs(Node gate) const {
    const std::size_t index = gate - first_gate();
    return {inputs_.begin() + starts_[index], starts_[index + 1] - starts_[index]};
  }

  /// For each node: whether it has a solution without any of these literals.
  std::vector<char> possible_without(std::span<const Lit> excluded) const;

 private:
  Node add(std::span<const Node> inputs, bool is_choice);

  Var variable_count_;
  FlatArray<Node> inputs_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<char> is_choice_;
};

}  // namespace quadrat::internal
