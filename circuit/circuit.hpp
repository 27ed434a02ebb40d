#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/bits.hpp"
#include "core/flat_array.hpp"
#include "core/literal.hpp"

namespace quadrat::internal {

/// A set of solutions as a smooth d-DNNF (Darwiche and Marquis, JAIR 2002). It is what an exact
/// engine leaves behind, and all further answers are read off it.
///
/// A gate is the OR of one or two *branches*, and a branch is the AND of some nodes. The nodes of a
/// branch share no variable. The two branches of a gate have the same variables, and share no
/// solution.
///
/// The first nodes are the literals, by their indices. Each gate comes after its inputs, and the
/// last is the root, which has all variables.
class Circuit {
 public:
  using Node = std::uint32_t;
  using Branch = std::span<const Node>;

  Circuit() = default;
  explicit Circuit(Var variable_count) : variable_count_(variable_count) {}
  /// The solutions must differ.
  static Circuit of(Var variable_count, std::span<const Bits> solutions);

  /// With an empty `second`, the gate has only one branch.
  Node add_gate(Branch first, Branch second = {});
  /// Keeps only the first so many nodes.
  void truncate(Node size);

  Var variable_count() const { return variable_count_; }
  Node first_gate() const { return 2 * variable_count_; }
  Node size() const { return first_gate() + static_cast<Node>(ends_.size() / 2); }
  std::size_t edge_count() const { return inputs_.size(); }
  std::size_t bytes() const { return inputs_.bytes() + ends_.bytes(); }
  /// Only a circuit with no solutions has no gates, and so no root.
  bool is_empty() const { return ends_.empty(); }
  Node root() const { return size() - 1; }

  bool is_literal(Node node) const { return node < first_gate(); }
  unsigned branch_count(Node gate) const { return branch(gate, 1).empty() ? 1 : 2; }
  Branch branch(Node gate, unsigned side) const {
    const std::size_t index = 2 * std::size_t{gate - first_gate()} + side;
    return {inputs_.begin() + (index > 0 ? ends_[index - 1] : 0), inputs_.begin() + ends_[index]};
  }

  /// For each node, a bit for each branch that has a solution without any of these literals. A
  /// literal counts as one branch.
  std::vector<std::uint8_t> possible_without(std::span<const Lit> excluded) const;
  /// The same, but only for the nodes that such a solution of the root uses.
  std::vector<std::uint8_t> used_without(std::span<const Lit> excluded) const;

 private:
  Var variable_count_ = 0;
  FlatArray<Node> inputs_;
  /// Of the branches in `inputs_`, two for each gate.
  FlatArray<std::uint32_t> ends_;
};

/// A literal that is not listed weighs 1, and of two entries for one literal the later holds.
using LiteralWeights = std::vector<std::pair<Lit, mpz_class>>;

}  // namespace quadrat::internal
