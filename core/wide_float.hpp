#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>

#include "core/as_long.hpp"

namespace quadrat::internal {

/// A number that is not negative, with a mantissa and an exponent of 64 bits each, so it never
/// overflows or underflows. Each operation has a relative error of at most 2^-63, and the same
/// result on every processor.
class WideFloat {
 public:
  WideFloat() = default;
  explicit WideFloat(std::uint64_t number) : WideFloat(number, 0) {}
  explicit WideFloat(const mpz_class& number) {
    static_assert(GMP_NUMB_BITS == 64);
    const auto size = static_cast<mp_size_t>(mpz_size(number.get_mpz_t()));
    // GMP gives 0 for a limb outside the number.
    const auto limb = [&](mp_size_t index) -> Pair {
      return mpz_getlimbn(number.get_mpz_t(), index);
    };
    *this = {limb(size - 1) << 64U | limb(size - 2), 64 * (size - 2)};
  }

  /// The magnitude of a normal double or 0, exactly.
  static WideFloat of(double number) {
    if (number == 0) return {};
    constexpr std::uint64_t leading_bit = std::uint64_t{1} << 63U;
    const auto bits = std::bit_cast<std::uint64_t>(number);
    WideFloat wide;
    wide.mantissa_ = bits << 11U | leading_bit;
    wide.exponent_ = static_cast<std::int64_t>((bits & ~leading_bit) >> 52U) - 1023 - 63;
    return wide;
  }
  /// The magnitude, after three operations.
  static WideFloat of(const mpq_class& number) {
    return WideFloat(number.get_num()) / WideFloat(number.get_den());
  }

  /// Times 2^`exponent`, exactly.
  WideFloat scaled(std::int64_t exponent) const {
    WideFloat result = *this;
    if (!is_zero()) result.exponent_ += exponent;
    return result;
  }

  bool is_zero() const { return mantissa_ == 0; }
  /// The bits before the point, or minus the zeros after it. The number must not be 0.
  std::int64_t bit_width() const { return exponent_ + 64; }
  /// The number must not be 0.
  double log2() const {
    return std::log2(static_cast<double>(mantissa_)) + static_cast<double>(exponent_);
  }
  /// The logarithm times 2^`fraction_bits`, too low by less than 1 + 2^(`fraction_bits` - 60). Each
  /// squaring of the mantissa gives one bit. The number must not be 0.
  std::int64_t fixed_log2(int fraction_bits) const {
    std::int64_t log = bit_width() - 1;
    std::uint64_t mantissa = mantissa_;
    for (int bit = 0; bit < fraction_bits; ++bit) {
      const Pair square = Pair{mantissa} * mantissa;
      const auto carry = static_cast<unsigned>(square >> 127U);
      log = 2 * log + carry;
      mantissa = static_cast<std::uint64_t>(square >> (63 + carry));
    }
    return log;
  }
  double to_double() const {
    if (exponent_ > -1023 && exponent_ < 900)
      return static_cast<double>(mantissa_) * std::bit_cast<double>((exponent_ + 1023) << 52);
    return std::ldexp(static_cast<double>(mantissa_),
                      static_cast<int>(std::clamp<std::int64_t>(exponent_, -2000, 2000)));
  }
  mpf_class to_mpf() const {
    const mpf_class whole(as_long(mantissa_), 64);
    return exponent_ < 0 ? mpf_class(whole >> -exponent_) : mpf_class(whole << exponent_);
  }
  mpq_class to_fraction() const {
    const mpq_class whole(as_long(mantissa_));
    return exponent_ < 0 ? mpq_class(whole >> -exponent_) : mpq_class(whole << exponent_);
  }
  /// The first 64 bits after the point. They are all ones if the number is 1 or more.
  std::uint64_t leading_fraction() const {
    if (is_zero() || bit_width() <= -64) return 0;
    return bit_width() > 0 ? ~std::uint64_t{0} : mantissa_ >> -bit_width();
  }

  friend WideFloat operator*(WideFloat left, WideFloat right) {
    return {Pair{left.mantissa_} * right.mantissa_, left.exponent_ + right.exponent_};
  }
  friend WideFloat operator/(WideFloat left, WideFloat right) {
    return {(Pair{left.mantissa_} << 64U) / right.mantissa_, left.exponent_ - right.exponent_ - 64};
  }
  friend WideFloat operator+(WideFloat left, WideFloat right) {
    if (left.is_zero() || right.is_zero()) return left.is_zero() ? right : left;
    if (left.exponent_ < right.exponent_) std::swap(left, right);
    const std::int64_t gap = std::min<std::int64_t>(left.exponent_ - right.exponent_, 127);
    return {(Pair{left.mantissa_} << 63U) + (Pair{right.mantissa_} << 63U >> gap),
            left.exponent_ - 63};
  }

  bool operator==(const WideFloat&) const = default;
  void serialize(auto& archive) { archive(mantissa_, exponent_); }

 private:
  using Pair = __uint128_t;

  /// Rounds `mantissa` times 2^`exponent`.
  WideFloat(Pair mantissa, std::int64_t exponent) {
    if (mantissa == 0) return;
    const auto high = static_cast<std::uint64_t>(mantissa >> 64U);
    const int zeros = high != 0 ? std::countl_zero(high)
                                : 64 + std::countl_zero(static_cast<std::uint64_t>(mantissa));
    mantissa <<= zeros;
    mantissa_ = static_cast<std::uint64_t>(mantissa >> 64U);
    if (mantissa_ != ~std::uint64_t{0}) mantissa_ += static_cast<std::uint64_t>(mantissa) >> 63U;
    exponent_ = exponent + 64 - zeros;
  }

  /// Its highest bit is set, unless the number is 0.
  std::uint64_t mantissa_ = 0;
  std::int64_t exponent_ = 0;
};

/// Each term takes part in only log2 of their number of additions.
inline WideFloat sum_in_pairs(std::span<const WideFloat> terms) {
  if (terms.size() <= 1) return terms.empty() ? WideFloat() : terms.front();
  const std::size_t half = terms.size() / 2;
  return sum_in_pairs(terms.first(half)) + sum_in_pairs(terms.subspan(half));
}

}  // namespace quadrat::internal
