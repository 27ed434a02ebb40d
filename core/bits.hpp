#pragma once

#include <boost/dynamic_bitset.hpp>
#include <cstdint>

namespace quadrat::internal {

using Bits = boost::dynamic_bitset<std::uint64_t>;

/// Values of the support's variables, by position in the support.
using Point = Bits;

/// Values of all variables of a formula.
using Model = Bits;

template <class Visit>
void for_each_set_bit(const Bits& bits, Visit visit) {
  for (auto bit = bits.find_first(); bit != Bits::npos; bit = bits.find_next(bit)) visit(bit);
}

}  // namespace quadrat::internal
