#include "number_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "formats/rational_text.hpp"

namespace quadrat::internal {
namespace {

/// A positive number as `leading` * 2^`exponent`, to the 64 bits that a long double holds.
struct Scaled {
  explicit Scaled(const mpq_class& number) {
    const auto bits = [](const mpz_class& whole) {
      return static_cast<std::int64_t>(mpz_sizeinbase(whole.get_mpz_t(), 2));
    };
    exponent = bits(number.get_num()) - bits(number.get_den()) - 63;
    const mpq_class shifted = exponent < 0 ? mpq_class(number << -exponent) : number >> exponent;
    leading = static_cast<long double>(mpz_class(shifted).get_ui());
  }

  long double leading;
  std::int64_t exponent;
};

long double log10_of(const mpq_class& positive) {
  // Near 1 the leading bits say nothing; the distance from 1 does.
  const mpq_class distance = positive - 1;
  if (distance == 0) return 0;
  if (2 * abs(distance) < 1) {
    const auto [leading, exponent] = Scaled(abs(distance));
    return std::log1p(sgn(distance) * std::scalbln(leading, exponent)) / std::log(10.0L);
  }
  const auto [leading, exponent] = Scaled(positive);
  return std::log10(leading / 0x1p63L) + static_cast<long double>(exponent + 63) * std::log10(2.0L);
}

mpz_class quotient(const mpz_class& dividend, const mpz_class& divisor, Rounding rounding) {
  if (rounding == Rounding::nearest) return (dividend + divisor / 2) / divisor;
  return (rounding == Rounding::up ? dividend + divisor - 1 : dividend) / divisor;
}

}  // namespace

std::string log10_text(const mpq_class& number) {
  if (number == 0) return "-inf";
  return fmt::format("{:.15g}", static_cast<double>(log10_of(abs(number))));
}

std::string decimal_text(const mpf_class& number) {
  std::array<char, 64> text{};
  gmp_snprintf(text.data(), text.size(), "%.15Fg", number.get_mpf_t());
  return text.data();
}

std::string decimal_of(const mpq_class& number) {
  constexpr mp_bitcnt_t ample_bits = 128;
  return decimal_text(mpf_class(number, ample_bits));
}

std::string exact_text(const mpq_class& number) {
  // No power of ten that the denominator divides needs more digits than that has bits.
  const std::size_t places = mpz_sizeinbase(number.get_den_mpz_t(), 2);
  const mpq_class shifted = abs(number) * power_of_ten(places);
  if (number.get_den() == 1 || shifted.get_den() != 1) return number.get_str();
  std::string digits = fmt::format("{:0>{}}", shifted.get_str(), places + 1);
  digits.insert(digits.size() - places, ".");
  return (number < 0 ? "-" : "") + digits.substr(0, digits.find_last_not_of('0') + 1);
}

std::string scientific_text(const mpq_class& number, unsigned digits, Rounding rounding) {
  if (number == 0) return "0";
  // The logarithm may be a little off, so this has one to three digits too many.
  const auto shift = digits - static_cast<std::int64_t>(std::floor(log10_of(number))) + 1;
  // Only the last step rounds to the nearest, or 0.449 would become 0.5.
  const Rounding early = rounding == Rounding::nearest ? Rounding::down : rounding;
  mpz_class head = quotient(number.get_num() * power_of_ten(shift > 0 ? shift : 0),
                            number.get_den() * power_of_ten(shift < 0 ? -shift : 0), early);
  std::int64_t exponent = digits - 1 - shift;
  for (std::size_t length = 0; (length = head.get_str().size()) > digits; ++exponent)
    head = quotient(head, 10, length == digits + 1 ? rounding : early);
  const std::string text = head.get_str();
  return fmt::format("{}.{}e{}", text[0], text.substr(1), exponent);
}

std::string bound_text(const mpz_class& number, Rounding rounding) {
  // There may be millions of digits, which would take long to work out.
  constexpr std::size_t significant = 1000;
  const std::size_t zeros =
      std::max(mpz_sizeinbase(number.get_mpz_t(), 10), significant) - significant;
  return quotient(number, power_of_ten(zeros), rounding).get_str() + std::string(zeros, '0');
}

}  // namespace quadrat::internal
