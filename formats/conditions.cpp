#include "formats/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <stdexcept>
#include <utility>

#include "formats/printable.hpp"
#include "formats/quoting.hpp"
#include "formats/tokens.hpp"
#include "formats/words.hpp"

namespace quadrat::internal {
namespace {

using Clauses = std::vector<std::vector<Lit>>;

struct Condition {
  Clauses if_true;
  Clauses if_false;
};

/// Says that the word is at most the bound, or at least. Each clause rules out that the highest bit
/// in which the two differ is a certain one.
Clauses clauses_for_bound(const Word& word, const mpz_class& bound, bool is_upper) {
  if (bound < 0 || (bound >> word.width) != 0)
    return (bound < 0) == is_upper ? Clauses(1) : Clauses();
  Clauses clauses;
  std::vector<Lit> escapes;
  for (Var bit = word.width; bit-- > 0;) {
    const Lit safe = Lit::of(word.first + bit, !is_upper);
    if ((mpz_tstbit(bound.get_mpz_t(), bit) != 0) == is_upper) {
      escapes.push_back(safe);
    } else {
      clauses.emplace_back(escapes).push_back(safe);
    }
  }
  return clauses;
}

Condition equality_of(const WordComparison& comparison) {
  std::vector<Lit> bits;
  append_typed_value(bits, comparison.word, comparison.number);
  Condition equal{{}, Clauses(1)};
  for (const Lit bit : bits) {
    equal.if_true.push_back({bit});
    equal.if_false.front().push_back(~bit);
  }
  return equal;
}

Condition upper_bound_of(const WordComparison& comparison) {
  const auto& [word, relation, text] = comparison;
  const std::optional<mpz_class> number = parse_typed_number(text);
  if (!number)
    throw std::invalid_argument(
        fmt::format("expected a number after {}, but found {}", relation, quote(text)));
  const mpz_class most = *number - (relation == "<" || relation == ">=" ? 1 : 0);
  if (most < 0) {
    throw std::invalid_argument(fmt::format(
        "{} is compared as an unsigned number, which is never below 0; a signed comparison needs "
        "bvslt in the file",
        quote_name(word.name)));
  }
  return {clauses_for_bound(word, most, true), clauses_for_bound(word, most + 1, false)};
}

Condition condition_of(const WordComparison& comparison) {
  const std::string_view relation = comparison.relation;
  const bool is_order = relation != "==" && relation != "!=";
  Condition condition = is_order ? upper_bound_of(comparison) : equality_of(comparison);
  if (relation == "!=" || relation.starts_with('>'))
    std::swap(condition.if_true, condition.if_false);
  return condition;
}

Lit define(const Condition& condition, const std::string& name, Formula& formula) {
  if (formula.variable_count == max_variable_count)
    throw std::invalid_argument("the formula has no room for a further variable");
  if (!formula.projection) formula.projection = formula.all_variables();
  const Lit defined = Lit::positive(formula.variable_count++);
  formula.state({.is_definition = true}, [&] {
    for (const Lit lit : {defined, ~defined}) {
      for (std::vector<Lit> clause : lit == defined ? condition.if_true : condition.if_false) {
        clause.push_back(~lit);
        formula.clauses.add(clause);
      }
    }
  });
  formula.names.emplace(defined.var(), name);
  return defined;
}

}  // namespace

bool is_negated_comparison(std::string_view text, const NameIndex& names) {
  const std::size_t relation = text.find_first_of("<>=!");
  if (!text.starts_with('-') || relation == std::string_view::npos) return false;
  const auto word = names.find_word(without_quotes(Tokens(text.substr(1, relation - 1)).rest()));
  return word && !word->is_boolean && names.as_discrete(*word) == nullptr;
}

std::optional<WordComparison> find_comparison(std::string_view text, const NameIndex& names) {
  const std::size_t last = text.find_last_of("<>=");
  if (last == std::string_view::npos || last == 0) return std::nullopt;
  const std::size_t first = text[last] == '=' ? last - 1 : last;
  const std::string_view relation = text.substr(first, last + 1 - first);
  if (!is_listed(relation, " < <= > >= == != ")) return std::nullopt;
  const auto word = names.find_word(without_quotes(Tokens(text.substr(0, first)).rest()));
  if (!word || word->is_boolean || names.as_discrete(*word) != nullptr) return std::nullopt;
  return WordComparison{*word, relation, Tokens(text.substr(last + 1)).rest()};
}

std::vector<Lit> add_conditions(const std::vector<std::string>& texts, Formula& formula) {
  std::vector<Lit> literals;
  std::map<std::string, Condition> undefined;
  const NameIndex names(formula);
  for (const std::string& text : texts) {
    if (is_negated_comparison(text, names))
      throw std::invalid_argument(fmt::format(
          "the comparison {} takes no minus sign; write its opposite, with != or another relation",
          quote(text.substr(1))));
    const auto comparison = names.find(text) ? std::nullopt : find_comparison(text, names);
    if (!comparison) {
      std::ranges::copy(names.literals(text), std::back_inserter(literals));
      continue;
    }
    Condition condition = condition_of(*comparison);
    if (std::ranges::all_of(condition.if_true, [](auto& clause) { return clause.size() == 1; })) {
      for (const std::vector<Lit>& unit : condition.if_true) literals.push_back(unit.front());
    } else {
      undefined.emplace(clean_name(text), std::move(condition));
    }
  }
  for (const auto& [name, condition] : undefined)
    literals.push_back(define(condition, name, formula));
  return literals;
}

std::vector<Var> variables_of_comparisons(const Formula& formula) {
  if (!formula.words || formula.words->empty()) return {};
  const Var end_of_words = formula.words->back().first + formula.words->back().width;
  std::optional<NameIndex> names;
  std::vector<Var> variables;
  for (const auto& [var, name] : formula.names) {
    if (var < end_of_words || formula.is_projected(var)) continue;
    if (!names) names.emplace(formula);
    if (find_comparison(name, *names)) variables.push_back(var);
  }
  return variables;
}

}  // namespace quadrat::internal
