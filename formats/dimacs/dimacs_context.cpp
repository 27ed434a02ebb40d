#include "formats/dimacs/dimacs_context.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "formats/printable.hpp"
#include "formats/rational_text.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {

void DimacsContext::set_header(const DimacsHeader& header) {
  if (header.variables > max_variable_count) {
    fail(
        fmt::format("the header declares more than the limit of {} variables", max_variable_count));
  }
  if (!header_) header_ = header;
  if (header_->format != header.format || header_->variables != header.variables ||
      header_->clauses != header.clauses) {
    fail(fmt::format("this header disagrees with the one on line {}", header_->line));
  }
  if (highest_ > header.variables) fail_above_header(std::to_string(highest_), highest_line_);
}

std::int64_t DimacsContext::read_literal(std::string_view word) {
  const auto number = parse_integer(word);
  if (!number) fail(fmt::format("expected an integer, but found {}", quote(word)));
  admit(std::abs(*number), word);
  return *number;
}

void DimacsContext::note_highest(std::int64_t variable, std::string_view word) {
  if (header_ && variable > header_->variables) fail_above_header(word, line_);
  if (variable > max_variable_count) {
    fail(fmt::format("{} is above the limit of {} variables", quote(word), max_variable_count));
  }
  highest_ = variable;
  highest_line_ = line_;
}

// Only what exponents add is limited. Digits that are written out cost no more than their text, and
// Quadrat's own files may have any number of them.
mpq_class DimacsContext::read_rational(std::string_view word, std::string_view expected) {
  constexpr std::size_t max_unwritten_digits = 200'000'000;
  std::optional<mpq_class> number = parse_rational(word);
  if (!number) {
    fail(fmt::format("expected {}, with an exponent of at most {}, but found {}", expected,
                     max_decimal_exponent, quote(word)));
  }
  if (word.find_first_of("eE") == std::string_view::npos) return std::move(*number);
  const std::size_t digits =
      mpz_sizeinbase(number->get_num_mpz_t(), 10) + mpz_sizeinbase(number->get_den_mpz_t(), 10);
  unwritten_digits_ += digits - std::min(digits, word.size());
  if (unwritten_digits_ > max_unwritten_digits) {
    fail(fmt::format("the weights' exponents stand for more than the limit of {} digits",
                     max_unwritten_digits));
  }
  return std::move(*number);
}

ComplexFraction DimacsContext::read_complex(const Tokens& words) {
  constexpr std::string_view expected = "a complex number such as 1/2+1/4i";
  const auto parts = split_complex(words);
  if (!parts) fail(fmt::format("expected {}, but found {}", expected, quote(words.rest())));
  return {read_rational(parts->first, expected), read_rational(parts->second, expected)};
}

void DimacsContext::warn_of_skipped_line(std::string_view message) {
  constexpr std::size_t most = 10;
  if (warning_count() < most) warn(line_, message);
  if (warning_count() == most) warn(line_, "further lines that are skipped will not be reported");
}

void DimacsContext::fail_above_header(std::string_view word, std::size_t line) const {
  const bool may_be_maxsat = has_format(DimacsHeader::Format::wcnf);
  fail_at(line, fmt::format("{} is beyond the {} variables declared on line {}{}", quote(word),
                            header_->variables, header_->line,
                            may_be_maxsat ? "; MaxSAT's 'p wcnf' is not supported" : ""));
}

void DimacsContext::fail_above_literal_limit() const {
  fail(fmt::format("the formula is above the limit of {} literals", max_literal_count));
}

}  // namespace quadrat::internal
