#include "formats/rational_text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <string>

namespace quadrat::internal {
namespace {

/// No two decimals of so many digits round to the same normal double.
constexpr std::size_t safe_digits = std::numeric_limits<double>::digits10;

/// Cuts `text` at the first of `separators`, and returns what followed it.
std::optional<std::string_view> cut_at(std::string_view& text, std::string_view separators) {
  const std::size_t position = text.find_first_of(separators);
  if (position == std::string_view::npos) return std::nullopt;
  const std::string_view tail = text.substr(position + 1);
  text = text.substr(0, position);
  return tail;
}

std::optional<mpq_class> parse_decimal(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text.remove_prefix(1);
  const auto exponent = parse_integer(cut_at(text, "eE").value_or("0"));
  const std::string_view decimals = cut_at(text, ".").value_or("");
  const std::string digits = std::string(text).append(decimals);
  if (!exponent || std::abs(*exponent) > max_decimal_exponent || !is_digits(digits))
    return std::nullopt;

  mpq_class number(mpz_class(digits, 10));
  const std::int64_t shift = *exponent - std::ssize(decimals);
  if (shift >= 0) {
    number *= power_of_ten(shift);
  } else {
    number /= power_of_ten(-shift);
  }
  return is_negative ? mpq_class(-number) : number;
}

/// Reads digits with at most one point, and 15 characters in all. They and the power of ten are
/// exact as doubles, so their quotient is correctly rounded.
std::optional<double> parse_plain_decimal(std::string_view word) {
  if (word.size() > safe_digits || word.empty() || word.back() == '.') return std::nullopt;
  std::int64_t digits = 0;
  std::int64_t power = 0;
  for (const char each : word) {
    if (each == '.' && power == 0) {
      power = 1;
      continue;
    }
    if (each < '0' || each > '9') return std::nullopt;
    digits = 10 * digits + (each - '0');
    power *= 10;
  }
  return static_cast<double>(digits) / static_cast<double>(std::max<std::int64_t>(power, 1));
}

/// Those of a decimal other than 0, from the first that is not 0 to the last.
std::string significant_digits(std::string_view text) {
  cut_at(text, "eE");
  const std::size_t first = text.find_first_of("123456789");
  std::string digits(text.substr(first, text.find_last_of("123456789") + 1 - first));
  std::erase(digits, '.');
  return digits;
}

}  // namespace

mpz_class power_of_ten(std::uint64_t exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, exponent);
  return power;
}

std::optional<mpq_class> parse_rational(std::string_view word) {
  const auto denominator = parse_decimal(cut_at(word, "/").value_or("1"));
  const auto numerator = parse_decimal(word);
  if (!numerator || !denominator || *denominator == 0) return std::nullopt;
  return *numerator / *denominator;
}

std::optional<double> parse_short_decimal(std::string_view word) {
  if (const std::optional<double> plain = parse_plain_decimal(word)) return plain;
  double number = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  if (error != std::errc() || end != word.data() + word.size()) return std::nullopt;
  if (number == 0) return 0;
  if (!std::isnormal(number)) return std::nullopt;
  const std::string digits = significant_digits(word);
  if (digits.size() <= safe_digits) return number;
  std::array<char, 32> text{};
  const char* const last =
      std::to_chars(text.begin(), text.end(), number, std::chars_format::scientific).ptr;
  return significant_digits({text.data(), last}) == digits ? std::optional(number) : std::nullopt;
}

std::optional<std::pair<std::string, std::string>> split_complex(Tokens words) {
  const auto is_sign = [](char each) { return each == '+' || each == '-'; };
  std::string text;
  while (!words.peek().empty() && text.find_first_of("ijI") == std::string::npos) {
    const std::string_view word = words.next();
    // Or "1 2i" would read as 12i.
    const bool is_joined =
        text.empty() || is_sign(text.back()) || !looks_like_number(word) || is_sign(word[0]);
    if (!is_joined) return std::nullopt;
    text += word;
  }
  words.skip("0");
  if (text.starts_with('(') && text.ends_with(')')) text = text.substr(1, text.size() - 2);
  if (!words.peek().empty() || text.empty() || text.find_first_of("ijI") != text.size() - 1)
    return {};
  text.resize(text.size() - (text.size() > 2 && text[text.size() - 2] == '*' ? 2 : 1));

  // The parts meet at the first sign that follows a digit.
  const auto is_joint = [&](std::size_t place) {
    return is_sign(text[place]) && (is_digits(text.substr(place - 1, 1)) || text[place - 1] == '.');
  };
  std::size_t sign = 1;
  while (sign < text.size() && !is_joint(sign)) ++sign;
  const bool has_real = sign < text.size();
  std::string imaginary = text.substr(has_real ? sign : 0);
  if (imaginary.starts_with("+-")) imaginary.erase(0, 1);
  if (imaginary.empty() || imaginary == "+" || imaginary == "-") imaginary += '1';
  return std::pair(has_real ? text.substr(0, sign) : "0", imaginary);
}

std::string complex_text(const ComplexFraction& number) {
  return number.real.get_str() + (number.imaginary < 0 ? "" : "+") + number.imaginary.get_str() +
         'i';
}

bool looks_like_number(std::string_view word) {
  const std::size_t start = word.find_first_not_of("+-.(");
  if (start == std::string_view::npos) return false;
  Tokens rest(word.substr(start));
  return is_digits(word.substr(start, 1)) || rest.skip("nan") || rest.skip("inf");
}

bool has_imaginary_part(Tokens words) {
  for (auto word = words.next(); !word.empty(); word = words.next()) {
    if (word.ends_with(')')) word.remove_suffix(1);
    const bool has_unit = word.ends_with('i') || word.ends_with('j') || word.ends_with('I');
    if (has_unit && word.find_first_not_of("0123456789+-*/.eE(") == word.size() - 1) return true;
  }
  return false;
}

}  // namespace quadrat::internal
