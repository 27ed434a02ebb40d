#include "circuit/rewriting.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "core/cancellation.hpp"

namespace quadrat::internal {

Circuit::Node add_free_variable(Circuit& circuit, Var var) {
  return circuit.add_gate(std::array{Lit::positive(var).index()},
                          std::array{Lit::negative(var).index()});
}

Circuit rewritten(const Circuit& circuit, std::span<const Lit> excluded,
                  std::span<const Var> places, Var variable_count) {
  Circuit result(variable_count);
  const std::vector<std::uint8_t> used = circuit.used_without(excluded);
  if (circuit.is_empty() || used.back() == 0) return result;

  std::vector<Circuit::Node> nodes(circuit.size());
  Bits is_free = ~Bits(variable_count);
  for (Var var = 0; var < circuit.variable_count(); ++var) {
    is_free.reset(places[var]);
    for (const Lit lit : {Lit::positive(var), Lit::negative(var)})
      nodes[lit.index()] = lit.renamed(places[var]).index();
  }
  std::array<std::vector<Circuit::Node>, 2> branches;
  for (Circuit::Node gate = circuit.first_gate(); gate < circuit.size(); ++gate) {
    throw_if_cancelled();
    if (used[gate] == 0) continue;
    branches = {};
    for (unsigned side = 0, kept = 0; side < 2; ++side) {
      if ((used[gate] >> side & 1U) == 0) continue;
      for (const Circuit::Node input : circuit.branch(gate, side))
        branches.at(kept).push_back(nodes[input]);
      ++kept;
    }
    nodes[gate] = result.add_gate(branches[0], branches[1]);
  }
  std::vector<Circuit::Node> root{result.root()};
  for_each_set_bit(is_free, [&](std::size_t var) {
    root.push_back(add_free_variable(result, static_cast<Var>(var)));
  });
  if (root.size() > 1) result.add_gate(root);
  return result;
}

std::shared_ptr<const Circuit> given_circuit(const Formula& formula) {
  if (!formula.compiled || formula.compiled->constraint_count != formula.constraint_count())
    return nullptr;
  const CompiledForm& given = *formula.compiled;
  std::vector<Var> places;
  for (Var place = 0; place < formula.projected_count(); ++place) {
    const Var var = formula.projected_variable(place);
    if (std::ranges::binary_search(given.variables, var)) {
      places.push_back(place);
    } else if (var < given.first_unconstrained) {
      return nullptr;
    }
  }
  if (places.size() < given.variables.size()) return nullptr;
  if (places.size() == formula.projected_count()) return given.circuit;
  return std::make_shared<const Circuit>(
      rewritten(*given.circuit, {}, places, static_cast<Var>(formula.projected_count())));
}

}  // namespace quadrat::internal
