#include "circuit/circuit.hpp"

#include <algorithm>
#include <limits>
#include <new>

#include "core/cancellation.hpp"

namespace quadrat::internal {

Circuit Circuit::of(Var variable_count, std::span<const Bits> solutions) {
  Circuit circuit(variable_count);
  std::vector<Node> unjoined;
  std::vector<Node> literals(variable_count);
  for (const Bits& solution : solutions) {
    for (Var var = 0; var < variable_count; ++var) {
      literals[var] = Lit::of(var, solution[var]).index();
    }
    unjoined.push_back(circuit.add_conjunction(literals));
  }
  for (std::size_t next = 0; next + 1 < unjoined.size(); next += 2) {
    unjoined.push_back(circuit.add_choice(unjoined[next], unjoined[next + 1]));
  }
  return circuit;
}

Circuit::Node Circuit::add(std::span<const Node> inputs, bool is_choice) {
  constexpr std::size_t most = std::numeric_limits<Node>::max() / 2;
  if (std::max<std::size_t>(size(), inputs_.size() + inputs.size()) > most) throw std::bad_alloc();
  inputs_.append(inputs);
  starts_.push_back(static_cast<std::uint32_t>(inputs_.size()));
  is_choice_.push_back(is_choice ? 1 : 0);
  return root();
}

std::vector<char> Circuit::possible_without(std::span<const Lit> excluded) const {
  std::vector<char> possible(size(), 1);
  for (const Lit lit : excluded) possible[lit.index()] = 0;
  const auto is_possible = [&](Node node) { return possible[node] != 0; };
  for (Node gate = first_gate(); gate < size() && !excluded.empty(); ++gate) {
    throw_if_cancelled();
    const bool holds = is_choice(gate) ? std::ranges::any_of(inputs(gate), is_possible)
                                       : std::ranges::all_of(inputs(gate), is_possible);
    possible[gate] = holds ? 1 : 0;
  }
  return possible;
}

}  // namespace quadrat::internal
