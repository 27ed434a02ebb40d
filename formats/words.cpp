#include "formats/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "formats/printable.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {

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
  mpz_class number;
  // GMP would allow a sign and spaces.
  const bool fits = text.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos &&
                    number.set_str(std::string(text), base) == 0 &&
                    mpz_sizeinbase(number.get_mpz_t(), 2) <= word.width;
  return fits ? std::optional(std::move(number)) : std::nullopt;
}

void append_value(std::vector<Lit>& literals, const Word& word, std::string_view text) {
  const std::optional<mpz_class> value = parse_value(word, text);
  if (!value) {
    const std::string expected =
        word.width == 1 ? "1 or 0" : fmt::format("a number of {} bits", word.width);
    throw std::invalid_argument(fmt::format("expected {}, but found {}", expected, quote(text)));
  }
  for (Var bit = 0; bit < word.width; ++bit) {
    literals.push_back(Lit::of(word.first + bit, mpz_tstbit(value->get_mpz_t(), bit) != 0));
  }
}

}  // namespace quadrat::internal
