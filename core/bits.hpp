#pragma once

#include <boost/dynamic_bitset.hpp>
#include <cstdint>

#include "core/literal.hpp"

namespace quadrat::internal {

using Bits = boost::dynamic_bitset<std::uint64_t>;

/// Values of the support's variables, by position in the support.
using Point = Bits;

/// Values of all variables of a formula.
using Model = Bits;

inline bool is_true_in(const Model& model, Lit lit) {
  return model[lit.var()] == lit.is_positive();
}

template <class Visit>
void for_each_set_bit(const Bits& bits, Visit visit) {
  for (auto bit = bits.find_first(); bit != Bits::npos; bit = bits.find_next(bit)) visit(bit);
}

}  // namespace quadrat::internal
