#pragma once

#include <gmpxx.h>

#include <string>

namespace quadrat::internal {

inline constexpr unsigned full_digits = 15;
enum class Rounding { down, up, nearest };

/// The logarithm of the number's magnitude, to fifteen significant digits.
std::string log10_text(const mpq_class& number);

/// Fifteen significant digits, with an exponent of any size.
std::string decimal_text(const mpf_class& number);
std::string decimal_of(const mpq_class& number);
/// A decimal if it has one, and otherwise a fraction.
std::string exact_text(const mpq_class& number);

/// Writes a number that is not negative as in 1.234e-7.
std::string scientific_text(const mpq_class& number, unsigned digits, Rounding rounding);

/// The number is written out, but with zeros after about the first thousand digits.
std::string bound_text(const mpz_class& number, Rounding rounding);

}  // namespace quadrat::internal
