#include "core/weight_lines.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "core/printable.hpp"
#include "core/tokens.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

// Far beyond real use, and small enough that no short line can ask for much memory.
constexpr std::size_t max_characters = 10'000;
constexpr std::int64_t max_exponent = 10'000;
constexpr std::size_t max_digits_in_all = 200'000'000;

/// Cuts `text` at the first of `separators`, and returns what followed it.
std::optional<std::string_view> cut_at(std::string_view& text, std::string_view separators) {
  const std::size_t position = text.find_first_of(separators);
  if (position == std::string_view::npos) return std::nullopt;
  const std::string_view tail = text.substr(position + 1);
  text = text.substr(0, position);
  return tail;
}

mpz_class power_of_ten(std::uint64_t exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, exponent);
  return power;
}

std::optional<mpq_class> parse_decimal(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text.remove_prefix(1);
  const auto exponent = parse_integer(cut_at(text, "eE").value_or("0"));
  const std::string_view decimals = cut_at(text, ".").value_or("");
  const std::string digits = std::string(text).append(decimals);
  if (!exponent || std::abs(*exponent) > max_exponent || !is_digits(digits)) return std::nullopt;

  mpq_class number(mpz_class(digits, 10));
  const std::int64_t shift = *exponent - std::ssize(decimals);
  if (shift >= 0) {
    number *= power_of_ten(shift);
  } else {
    number /= power_of_ten(-shift);
  }
  return is_negative ? mpq_class(-number) : number;
}

std::optional<mpq_class> parse_rational(std::string_view text) {
  if (text.size() > max_characters) return std::nullopt;
  const auto denominator = parse_decimal(cut_at(text, "/").value_or("1"));
  const auto numerator = parse_decimal(text);
  if (!numerator || !denominator || *denominator == 0) return std::nullopt;
  return *numerator / *denominator;
}

bool is_probability(const mpq_class& number) { return number >= 0 && number <= 1; }

}  // namespace

void WeightLines::add_literal(Lit lit, std::string_view weight, std::size_t line) {
  require_format(Format::literals, line);
  give(lit, read_number(weight, line), line);
}

void WeightLines::add_probability(Var var, std::string_view probability, std::size_t line) {
  require_format(Format::probabilities, line);
  const mpq_class number = read_number(probability, line);
  const bool is_unweighted = number == -1;
  if (!is_unweighted && !is_probability(number)) {
    fail(line, fmt::format("a 'w' line takes a probability from 0 to 1, or -1, but not {}",
                           quote(probability)));
  }
  give(Lit::positive(var), is_unweighted ? mpq_class(1) : number, line);
  give(Lit::negative(var), is_unweighted ? mpq_class(1) : mpq_class(1 - number), line);
}

Weights WeightLines::complete() const {
  Weights weights;
  if (format_ == Format::probabilities) weights.unlisted = mpq_class(1, 2);
  for (const auto& [lit, given] : given_) {
    const auto opposite = given_.find(~lit);
    if (opposite == given_.end() && !is_probability(given.weight)) {
      fail(given.line, fmt::format("the weight of {} is not from 0 to 1, so {} needs one too",
                                   lit.dimacs(), (~lit).dimacs()));
    }
    Weight weight{given.weight,
                  opposite != given_.end() ? opposite->second.weight : mpq_class(1 - given.weight)};
    if (!lit.is_positive()) std::swap(weight.positive, weight.negative);
    weights.listed.try_emplace(weights.listed.end(), lit.var(), std::move(weight));
  }
  return weights;
}

// The two disagree on what a variable without a line weighs.
void WeightLines::require_format(Format format, std::size_t line) {
  if (format_.value_or(format) != format) {
    fail(line, "the file has both 'w' and 'c p weight' lines; keep one kind");
  }
  format_ = format;
}

mpq_class WeightLines::read_number(std::string_view word, std::size_t line) const {
  if (auto number = parse_rational(word)) return std::move(*number);
  fail(line, fmt::format("expected a weight such as 0.4, 1.23e+4 or 3/10, of at most {} characters "
                         "and with an exponent of at most {}, but found {}",
                         max_characters, max_exponent, quote(word)));
}

void WeightLines::give(Lit lit, const mpq_class& weight, std::size_t line) {
  digits_ +=
      mpz_sizeinbase(weight.get_num_mpz_t(), 10) + mpz_sizeinbase(weight.get_den_mpz_t(), 10);
  if (digits_ > max_digits_in_all) {
    fail(line, fmt::format("written out as fractions, the weights are above the limit of {} digits",
                           max_digits_in_all));
  }
  const Given& first = given_.try_emplace(lit, Given{weight, line}).first->second;
  if (first.weight != weight) {
    fail(line, fmt::format("this weight disagrees with the one on line {}", first.line));
  }
}

void WeightLines::fail(std::size_t line, const std::string& message) const {
  throw FileError(fmt::format("{}:{}: {}", file_name_, line, message));
}

}  // namespace quadrat::internal
