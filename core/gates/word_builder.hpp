#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "core/gates/gate_builder.hpp"

namespace quadrat::internal {

/// An unsigned number, with its lowest bit first.
using Signals = std::vector<Signal>;

/// The number modulo 2^width, times a signal.
Signals constant_bits(const mpz_class& number, std::size_t width, Signal factor = always);
std::optional<mpz_class> constant_value(const Signals& bits);
/// Cut short, or extended by copies of `filler`.
Signals resized(Signals bits, std::size_t width, Signal filler = never);
Signals inverted(Signals bits);

enum class Relation { at_most, equal, at_least };

/// Builds the circuits of arithmetic. The operands of a function have one width, and its result
/// wraps around at that width.
///
/// A sum that is compared with a constant becomes a chain of running totals that are only as wide
/// as the constant, however the sum was bracketed. That keeps the treewidth small.
class WordBuilder : public GateBuilder {
 public:
  Signals choose(Signal condition, const Signals& then, const Signals& otherwise);
  Signals add(const Signals& a, const Signals& b);
  Signals subtract(const Signals& a, const Signals& b);
  Signals negate(const Signals& a) { return subtract(Signals(a.size(), never), a); }
  Signals multiply(const Signals& a, const Signals& b);
  /// The quotient and the remainder. For a divisor of 0 they are all ones and the dividend.
  std::pair<Signals, Signals> divide(const Signals& dividend, const Signals& divisor);

  Signal compare(const Signals& a, Relation relation, const Signals& b);
  /// Compares the sum of the coefficients whose signals hold with the bound. All may be negative.
  Signal linear(std::span<const mpz_class> coefficients, std::span<const Signal> signals,
                Relation relation, mpz_class bound);

 private:
  /// A number that an addition without overflow has taken or given.
  struct Sum {
    Signals bits;
    /// It cannot be larger.
    mpz_class most;
    /// Null unless it is the sum of these two.
    const Sum* left = nullptr;
    const Sum* right = nullptr;
    double addend_count = 1;
  };

  const Sum* find_sum(const Signals& bits) const;
  Signals ripple(const Signals& a, const Signals& b, Signal carry = never);
  Signal compare_bits(const Signals& a, Relation relation, const Signals& b);
  Signal compare_total(std::vector<Signals> addends, Relation relation, mpz_class bound);

  /// By their bits without leading zeros.
  std::map<Signals, Sum> sums_;
  /// The operands of each subtraction, by its result.
  std::map<Signals, std::pair<Signals, Signals>> differences_;
  /// How many addends may still be taken out of sums. A sum can be compared many times, or be part
  /// of another many times, and this keeps the circuit linear in the number of additions.
  double spare_addends_ = 0;
};

}  // namespace quadrat::internal
