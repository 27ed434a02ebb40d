#include "circuit/chances.hpp"

#include "circuit/shares.hpp"
#include "core/cancellation.hpp"

namespace quadrat::internal {

Chances::Chances(const Circuit& circuit, LiteralWeights weights)
    : circuit_(circuit), weights_(std::move(weights)), values_(circuit.size(), WideFloat(1)) {
  for (const auto& [lit, weight] : weights_) values_[lit.index()] = WideFloat(weight);
  for (Circuit::Node gate = circuit.first_gate(); gate < circuit.size(); ++gate) {
    throw_if_cancelled();
    values_[gate] = product(circuit.branch(gate, 0));
    if (circuit.branch_count(gate) == 2)
      values_[gate] = values_[gate] + product(circuit.branch(gate, 1));
  }
}

WideFloat Chances::product(Circuit::Branch branch) const {
  WideFloat product(1);
  for (const Circuit::Node input : branch) product = product * values_[input];
  return product;
}

double Chances::exact_bytes() const {
  double bits = 0;
  for (const WideFloat value : values_)
    bits += value.is_zero() ? 0 : static_cast<double>(value.bit_width());
  return bits / 8;
}

Marginals Chances::marginals() const {
  // For each node, the chance that a random solution uses it.
  std::vector<WideFloat> flows(circuit_.size());
  flows.back() = WideFloat(1);
  for (Circuit::Node gate = circuit_.size(); gate-- > circuit_.first_gate();) {
    throw_if_cancelled();
    const unsigned branches = circuit_.branch_count(gate);
    for (unsigned side = 0; side < branches && !flows[gate].is_zero(); ++side) {
      const WideFloat flow = branches == 1 ? flows[gate] : flows[gate] * of_branch(gate, side);
      for (const Circuit::Node input : circuit_.branch(gate, side))
        flows[input] = flows[input] + flow;
    }
  }

  Marginals marginals{{}, true};
  for (Var var = 0; var < circuit_.variable_count(); ++var) {
    const WideFloat positive = flows[Lit::positive(var).index()];
    const WideFloat negative = flows[Lit::negative(var).index()];
    add_share(marginals, {positive / (positive + negative), negative.is_zero()});
  }
  return marginals;
}

}  // namespace quadrat::internal
