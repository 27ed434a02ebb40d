#pragma once

#include <gmpxx.h>

#include <optional>
#include <utility>
#include <vector>

#include "core/formula.hpp"

namespace quadrat::internal {

/// A number that depends on the solution. Products of literals are gates.
struct Quotient {
  LinearForm numerator;
  /// Without one it is 1.
  std::optional<LinearForm> denominator = {};
  /// Whether no division on the way to it was by 0.
  Lit is_defined = Netlist::truth;

  void negate();
  bool is_constant() const;
};

// These throw std::invalid_argument if a product has too many terms.

Quotient sum_of(Quotient left, Quotient right, Netlist& gates);
Quotient product_of(const Quotient& left, const Quotient& right, Netlist& gates);
Quotient reciprocal_of(Quotient number, Netlist& gates);

/// Whether the number is defined, and has a sign from `least` to `most`, which are -1, 0 or 1.
Lit sign_within(const Quotient& number, int least, int most, Netlist& gates);

}  // namespace quadrat::internal
