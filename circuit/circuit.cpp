#include "circuit/circuit.hpp"

#include <algorithm>
#include <limits>
#include <new>

#include "core/cancellation.hpp"

namespace quadrat::internal {

Circuit Circuit::of(Var variable_count, std::span<const Bits> solutions) {
  Circuit circuit(variable_count);
  std::vector<Node> literals(variable_count);
  for (const Bits& solution : solutions) {
    for (Var var = 0; var < variable_count; ++var) {
      literals[var] = Lit::of(var, solution[var]).index();
    }
    circuit.add_gate(literals);
  }
  for (Node first = circuit.first_gate(); first + 1 < circuit.size(); first += 2) {
    const Node second = first + 1;
    circuit.add_gate({&first, 1}, {&second, 1});
  }
  return circuit;
}

Circuit::Node Circuit::add_gate(Branch first, Branch second) {
  constexpr std::size_t most = std::numeric_limits<Node>::max() / 2;
  if (size() > most || edge_count() + first.size() + second.size() > most) throw std::bad_alloc();
  for (const Branch inputs : {first, second}) {
    inputs_.append(inputs);
    ends_.push_back(static_cast<std::uint32_t>(inputs_.size()));
  }
  return root();
}

void Circuit::truncate(Node size) {
  ends_.truncate(2 * std::size_t{std::min(size, this->size()) - first_gate()});
  inputs_.truncate(ends_.empty() ? 0 : ends_.back());
}

std::vector<std::uint8_t> Circuit::possible_without(std::span<const Lit> excluded) const {
  std::vector<std::uint8_t> possible(size());
  std::fill_n(possible.begin(), first_gate(), 1);
  for (const Lit lit : excluded) possible[lit.index()] = 0;
  const auto is_possible = [&](Node node) { return possible[node] != 0; };
  for (Node gate = first_gate(); gate < size(); ++gate) {
    throw_if_cancelled();
    for (unsigned side = 0; side < branch_count(gate); ++side) {
      if (std::ranges::all_of(branch(gate, side), is_possible)) possible[gate] |= side == 0 ? 1 : 2;
    }
  }
  return possible;
}

std::vector<std::uint8_t> Circuit::used_without(std::span<const Lit> excluded) const {
  const std::vector<std::uint8_t> possible = possible_without(excluded);
  std::vector<std::uint8_t> used(size());
  if (is_empty()) return used;
  used.back() = possible.back();
  for (Node gate = size(); gate-- > first_gate();) {
    for (const unsigned side : {0, 1}) {
      if ((used[gate] >> side & 1U) == 0) continue;
      for (const Node input : branch(gate, side)) used[input] = possible[input];
    }
  }
  return used;
}

}  // namespace quadrat::internal
