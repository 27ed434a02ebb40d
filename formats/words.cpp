#include "formats/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "formats/printable.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

std::optional<mpz_class> parse_digits(std::string_view text, int base) {
  mpz_class number;
  // GMP would allow a sign and spaces.
  const bool is_number = text.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos &&
                         number.set_str(std::string(text), base) == 0;
  return is_number ? std::optional(std::move(number)) : std::nullopt;
}

}  // namespace

std::vector<Field> fields_of(const Formula& formula, std::span<const Var> columns) {
  std::vector<Field> fields;
  auto next = columns.begin();
  for (const Word& word : formula.words.value()) {
    const auto end = std::lower_bound(next, columns.end(), word.first + word.width);
    const auto place = [&] { return static_cast<std::size_t>(next - columns.begin()); };
    if (end - next == word.width) {
      fields.push_back({word, place()});
      next = end;
    }
    for (; next != end; ++next) {
      fields.push_back(
          {{fmt::format("{}[{}]", word.name, *next - word.first), *next, 1, true}, place()});
    }
  }
  return fields;
}

mpz_class value_of(const Field& field, std::span<const int> sample) {
  mpz_class value;
  for (Var bit = field.word.width; bit-- > 0;) {
    if (sample[field.place + bit] > 0) mpz_setbit(value.get_mpz_t(), bit);
  }
  return value;
}

std::optional<mpz_class> parse_value(const Word& word, std::string_view text) {
  int base = 10;
  if (text.starts_with("#x") || text.starts_with("#b")) {
    base = text[1] == 'x' ? 16 : 2;
    text.remove_prefix(2);
  } else if (text.starts_with('(') && text.ends_with(')')) {
    Tokens words(text.substr(1, text.size() - 2));
    if (!words.skip("_") || !words.peek().starts_with("bv")) return std::nullopt;
    text = words.next().substr(2);
    if (parse_integer(words.rest()) != word.width) return std::nullopt;
  } else if (word.is_boolean) {
    if (is_keyword(text, "true")) return 1;
    if (is_keyword(text, "false")) return 0;
  }
  std::optional<mpz_class> number = parse_digits(text, base);
  if (number && mpz_sizeinbase(number->get_mpz_t(), 2) > word.width) number.reset();
  return number;
}

void append_value(std::vector<Lit>& literals, const Word& word, std::string_view text) {
  const std::optional<mpz_class> value = parse_value(word, text);
  if (!value) {
    const std::string expected =
        word.width == 1 ? "1 or 0" : fmt::format("a number of {} bits", word.width);
    constexpr Var widest_spelt_out = 32;
    const std::string range = word.width > 1 && word.width <= widest_spelt_out
                                  ? fmt::format("; the values of {} end at {}",
                                                quote_name(word.name), (1ULL << word.width) - 1)
                                  : "";
    throw std::invalid_argument(
        fmt::format("expected {}, but found {}{}", expected, quote(text), range));
  }
  for (Var bit = 0; bit < word.width; ++bit) {
    literals.push_back(Lit::of(word.first + bit, mpz_tstbit(value->get_mpz_t(), bit) != 0));
  }
}

std::optional<mpz_class> parse_typed_number(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  if (is_negative) text.remove_prefix(1);
  const std::string_view prefix = text.substr(0, 2);
  const int base = is_keyword(prefix, "0x") || prefix == "#x"   ? 16
                   : is_keyword(prefix, "0b") || prefix == "#b" ? 2
                                                                : 10;
  if (base != 10) text.remove_prefix(2);
  std::optional<mpz_class> number = parse_digits(text, base);
  if (number && is_negative) *number = -*number;
  return number;
}

void append_typed_value(std::vector<Lit>& literals, const Word& word, std::string_view text) {
  std::optional<mpz_class> number = parse_typed_number(text);
  const mpz_class end = mpz_class(1) << word.width;
  if (number && *number < 0 && 2 * *number >= -end && !word.is_boolean) *number += end;
  const bool fits = number && *number >= 0 && *number < end;
  append_value(literals, word, fits ? number->get_str() : std::string(text));
}

}  // namespace quadrat::internal
