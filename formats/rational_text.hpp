#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/complex.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {

/// Far beyond real use, and small enough that no short word can ask for much memory.
inline constexpr std::int64_t max_decimal_exponent = 10'000;

mpz_class power_of_ten(std::uint64_t exponent);

/// Reads 0.4, -1.23e+4 or 3/10 exactly, with any number of digits.
std::optional<mpq_class> parse_rational(std::string_view word);

/// The double of a word whose number is the shortest decimal that rounds to it, as is any of up to
/// 15 digits. It is far quicker than `parse_rational`, which reads the others.
std::optional<double> parse_short_decimal(std::string_view word);

/// The texts of the two parts of 1/2+1/4i, "0.5 - 0.25 j", (1+2j) or -i, which a 0 may follow.
std::optional<std::pair<std::string, std::string>> split_complex(Tokens words);
/// Writes a number as in 1/2+1/4i.
std::string complex_text(const ComplexFraction& number);

/// Whether a word is meant as a number, even if it is a faulty one.
bool looks_like_number(std::string_view word);

/// Whether the words go on with an imaginary part, as in "1/2+1/4i" or "0.5 + 0.25 j".
bool has_imaginary_part(Tokens words);

}  // namespace quadrat::internal
