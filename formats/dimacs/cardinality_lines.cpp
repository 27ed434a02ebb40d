#include "formats/dimacs/cardinality_lines.hpp"

#include <fmt/format.h>

#include <string>
#include <utility>

namespace quadrat::internal {
namespace {

std::optional<mpz_class> parse_whole(std::string_view word) {
  if (!parse_integer(word)) return std::nullopt;
  return mpz_class(std::string(word.substr(word.starts_with('+') ? 1 : 0)), 10);
}

}  // namespace

Cardinality read_k_line(Tokens words, DimacsContext& context) {
  Cardinality line{.least = parse_whole(words.next())};
  std::int64_t number = -1;
  while (line.least && number != 0 && !words.peek().empty()) {
    number = context.read_literal(words.next());
    if (number != 0) line.literals.push_back(Lit::from_dimacs(number));
  }
  if (number != 0 || !words.peek().empty())
    context.fail("expected 'k BOUND LITERALS 0' on one line");
  return line;
}

Cardinality read_weighted_terms(Tokens words, DimacsContext& context) {
  Cardinality terms;
  while (!is_relation(words.peek())) {
    const std::string_view term = words.next();
    const std::size_t star = term.find('*');
    const auto coefficient =
        star != std::string_view::npos ? parse_whole(term.substr(0, star)) : std::nullopt;
    const std::int64_t number = coefficient ? context.read_literal(term.substr(star + 1)) : 0;
    if (!coefficient || number == 0)
      context.fail("expected terms such as 3*-2, and then '<= BOUND'");
    terms.coefficients.push_back(*coefficient);
    terms.literals.push_back(Lit::from_dimacs(number));
  }
  return read_bound(std::move(terms), words, context);
}

Cardinality read_bound(Cardinality terms, Tokens words, const DimacsContext& context) {
  const std::string_view relation = words.next();
  std::optional<mpz_class>& bound = relation == ">=" ? terms.least : terms.most;
  bound = parse_whole(words.next());
  if (!bound || !words.peek().empty())
    context.fail(fmt::format("expected 'LITERALS {} BOUND' on one line", relation));
  return terms;
}

}  // namespace quadrat::internal
