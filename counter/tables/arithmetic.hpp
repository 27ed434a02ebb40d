#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include "core/wide_float.hpp"

// The kinds of number that tables can hold. In each, a value-initialised number is 0.

namespace quadrat::internal {

/// For doubles, wide floats and GMP's integers.
template <class Value>
struct PlainArithmetic {
  using Number = Value;

  [[gnu::always_inline]] static void add(Number& to, const Number& term) { to = to + term; }
  [[gnu::always_inline]] static void multiply(Number& to, const Number& a, const Number& b) {
    to = a * b;
  }
  [[gnu::always_inline]] static void add_product(Number& to, const Number& a, const Number& b) {
    if constexpr (std::is_same_v<Number, mpz_class>) {
      mpz_addmul(to.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
    } else {
      to = to + a * b;
    }
  }
};

/// Modulo an odd number below 2^31, in Montgomery's form (1985), which needs no division.
class ModularArithmetic {
 public:
  using Number = std::uint32_t;

  explicit ModularArithmetic(std::uint32_t modulus) : modulus_(modulus), inverse_(modulus) {
    // Each step of Newton's method doubles the bits that are right, from 3.
    for (int step = 0; step < 4; ++step) inverse_ *= 2 - modulus * inverse_;
  }

  Number from(const mpz_class& whole) const {
    return static_cast<Number>((mpz_fdiv_ui(whole.get_mpz_t(), modulus_) << 32U) % modulus_);
  }
  std::uint32_t residue_of(Number number) const { return product(number, 1); }

  [[gnu::always_inline]] void add(Number& to, Number term) const {
    const Number sum = to + term;
    to = std::min(sum, sum - modulus_);
  }
  [[gnu::always_inline]] void multiply(Number& to, Number a, Number b) const { to = product(a, b); }
  [[gnu::always_inline]] void add_product(Number& to, Number a, Number b) const {
    add(to, product(a, b));
  }

 private:
  [[gnu::always_inline]] Number product(Number a, Number b) const {
    const auto high = [](Number x, Number y) {
      return static_cast<Number>(std::uint64_t{x} * y >> 32U);
    };
    const Number difference = high(a, b) - high(a * b * inverse_, modulus_);
    return std::min(difference, difference + modulus_);
  }

  std::uint32_t modulus_;
  /// Of the modulus, modulo 2^32.
  std::uint32_t inverse_;
};

/// Adds by "or", for tables of 0 and 1.
template <class Value>
struct ExistentialArithmetic {
  using Number = Value;

  [[gnu::always_inline]] static void add(Number& to, const Number& term) {
    to = to == Number() ? term : to;
  }
  [[gnu::always_inline]] static void multiply(Number& to, const Number& a, const Number& b) {
    to = a == Number() ? a : b;
  }
  [[gnu::always_inline]] static void add_product(Number& to, const Number& a, const Number& b) {
    add(to, a == Number() ? a : b);
  }
};

}  // namespace quadrat::internal
