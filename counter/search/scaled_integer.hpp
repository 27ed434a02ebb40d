#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <cstdint>

#include "core/complex.hpp"

namespace quadrat::internal {

/// What the search counts in. It is exact until it is shortened, and then a float with a long
/// mantissa: "Floats in the search" in docs/guarantees.md.
struct ScaledInteger {
  /// All the shortening in one count lowers it by less than this share.
  static constexpr double most_error = 0x1p-80;

  GaussianInteger digits;
  /// The digits are followed by this many limbs of zeros. It is 0 only if the number is exact.
  std::uint32_t dropped_limbs = 0;

  GaussianInteger value() const {
    GaussianInteger whole = digits;
    whole <<= mp_bitcnt_t{GMP_NUMB_BITS} * dropped_limbs;
    return whole;
  }

  void reset_to(unsigned number) {
    digits.reset_to(number);
    dropped_limbs = 0;
  }

  ScaledInteger& operator*=(const ScaledInteger& other) {
    digits *= other.digits;
    dropped_limbs += other.dropped_limbs;
    return *this;
  }

  ScaledInteger& operator+=(const ScaledInteger& other) {
    if (other.digits.is_zero()) return *this;
    if (digits.is_zero()) dropped_limbs = other.dropped_limbs;
    if (dropped_limbs == other.dropped_limbs) {
      digits += other.digits;
      return *this;
    }
    const std::uint32_t common = std::min(dropped_limbs, other.dropped_limbs);
    digits <<= mp_bitcnt_t{GMP_NUMB_BITS} * (dropped_limbs - common);
    digits += ScaledInteger{other.digits, other.dropped_limbs - common}.value();
    dropped_limbs = common;
    // One term has been shortened, so the sum is long, and this marks it as rounded too.
    shorten();
    return *this;
  }

  /// Keeps the first few limbs of a long number, which must be real and not negative.
  void shorten() {
    constexpr std::size_t kept = 3;
    const std::size_t limbs = mpz_size(digits.real.get_mpz_t());
    if (limbs <= 2 * kept) return;
    digits.real >>= GMP_NUMB_BITS * (limbs - kept);
    dropped_limbs += static_cast<std::uint32_t>(limbs - kept);
  }

  void serialize(auto& archive) { archive(digits, dropped_limbs); }
};

}  // namespace quadrat::internal
