#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "circuit/circuit.hpp"
#include "core/formula.hpp"
#include "core/wide_float.hpp"

namespace quadrat::internal {

/// The weighted count as straight-line code, whose inputs are the weights of the projected literals
/// (Darwiche, JACM 2003). Each number has a *slot*: 0, 1, the inputs, and then constants and
/// results.
class ArithmeticCircuit {
 public:
  using Slot = std::uint32_t;
  static constexpr Slot zero = 0;
  static constexpr Slot one = 1;
  static constexpr Slot first_input = 2;

  /// It sets `out` to a * b + c * d. A mere product has `zero` for c.
  struct Step {
    Slot out;
    Slot a;
    Slot b;
    Slot c = zero;
    Slot d = zero;
  };

  explicit ArithmeticCircuit(Var variable_count)
      : input_count_(2 * variable_count), size_(first_input + input_count_) {}

  /// Of a literal by its place in the projection.
  static Slot input(Lit lit) { return first_input + lit.index(); }
  Slot constant(WideFloat value);
  Slot product(Slot a, Slot b);
  Slot sum_of_products(Slot a, Slot b, Slot c, Slot d);
  /// The last call.
  void set_result(Slot slot);

  Slot size() const { return size_; }
  Slot input_count() const { return input_count_; }
  Slot result() const { return result_; }
  std::span<const std::pair<Slot, WideFloat>> constants() const { return constants_; }
  std::span<const Step> steps() const { return steps_; }

 private:
  Slot new_slot();

  Slot input_count_;
  Slot size_;
  Slot result_ = zero;
  std::vector<std::pair<Slot, WideFloat>> constants_;
  std::vector<Step> steps_;
  /// By their two factors, so that none is worked out twice.
  std::unordered_map<std::uint64_t, Slot> products_;
};

/// From the circuit of `compiled`, which is the formula itself or its tables spelt out as clauses.
/// The variables that only that projects on keep their weights.
ArithmeticCircuit arithmetic_of(const Circuit& circuit, const Formula& compiled,
                                const Formula& formula);

/// By variable elimination. It gives nothing if the formula has hidden variables or gates, or would
/// take more steps than this.
std::optional<ArithmeticCircuit> arithmetic_of_tables(const Formula& formula, double most_steps);

}  // namespace quadrat::internal
