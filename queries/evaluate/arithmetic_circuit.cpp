#include "queries/evaluate/arithmetic_circuit.hpp"

#include <algorithm>
#include <limits>
#include <new>

#include "core/cancellation.hpp"

namespace quadrat::internal {

ArithmeticCircuit::Slot ArithmeticCircuit::new_slot() {
  throw_if_cancelled();
  if (size_ == std::numeric_limits<Slot>::max()) throw std::bad_alloc();
  return size_++;
}

ArithmeticCircuit::Slot ArithmeticCircuit::constant(WideFloat value) {
  if (value.is_zero()) return zero;
  return value == WideFloat(1) ? one : constants_.emplace_back(new_slot(), value).first;
}

ArithmeticCircuit::Slot ArithmeticCircuit::product(Slot a, Slot b) {
  if (a > b) std::swap(a, b);
  if (a <= one) return a == zero ? zero : b;
  const auto [entry, is_new] = products_.try_emplace(std::uint64_t{a} << 32U | b, size_);
  if (is_new) steps_.push_back({new_slot(), a, b});
  return entry->second;
}

ArithmeticCircuit::Slot ArithmeticCircuit::sum_of_products(Slot a, Slot b, Slot c, Slot d) {
  if (a == zero || b == zero) return product(c, d);
  if (c == zero || d == zero) return product(a, b);
  steps_.push_back({new_slot(), a, b, c, d});
  return steps_.back().out;
}

void ArithmeticCircuit::set_result(Slot slot) {
  result_ = slot;
  products_ = decltype(products_)();
}

ArithmeticCircuit arithmetic_of(const Circuit& circuit, const Formula& compiled,
                                const Formula& formula) {
  using Slot = ArithmeticCircuit::Slot;
  ArithmeticCircuit result(static_cast<Var>(formula.projected_count()));
  if (circuit.is_empty()) return result;
  std::vector<Slot> slots(circuit.size());
  for (Circuit::Node node = 0; node < circuit.first_gate(); ++node) {
    const Lit lit = Lit::from_index(node);
    const Var var = compiled.projected_variable(lit.var());
    slots[node] = var < formula.variable_count && formula.is_projected(var)
                      ? ArithmeticCircuit::input(lit.renamed(formula.place_of(var)))
                      : result.constant(WideFloat::of(compiled.weights->of(var).of(lit)));
  }
  // In rising order, many branches begin alike, and share those products.
  std::vector<Slot> factors;
  const auto two_factors_of = [&](Circuit::Branch branch) {
    factors.assign(1, ArithmeticCircuit::one);
    for (const Circuit::Node input : branch) factors.push_back(slots[input]);
    std::ranges::sort(factors);
    Slot others = ArithmeticCircuit::one;
    for (const Slot factor : std::span(factors).first(factors.size() - 1))
      others = result.product(others, factor);
    return std::pair(others, factors.back());
  };
  for (Circuit::Node gate = circuit.first_gate(); gate < circuit.size(); ++gate) {
    const auto [a, b] = two_factors_of(circuit.branch(gate, 0));
    const auto [c, d] = circuit.branch_count(gate) == 2 ? two_factors_of(circuit.branch(gate, 1))
                                                        : std::pair<Slot, Slot>();
    slots[gate] = result.sum_of_products(a, b, c, d);
  }
  result.set_result(
      result.product(slots.back(), result.constant(WideFloat::of(formula.multiplier))));
  return result;
}

}  // namespace quadrat::internal
