#include "api/explanation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

#include "formats/names.hpp"
#include "formats/smt/smt_reader.hpp"
#include "formats/words.hpp"
#include "queries/assumptions.hpp"
#include "queries/explain/conflict.hpp"
#include "queries/plain_cnf.hpp"
#include "sat/model_finder.hpp"

namespace quadrat::internal {
namespace {

/// The bit-vector with this bit, or null.
const Word* word_with(const Formula& formula, Var var) {
  if (!formula.words) return nullptr;
  const auto after = std::ranges::upper_bound(*formula.words, var, {}, &Word::first);
  if (after == formula.words->begin()) return nullptr;
  const Word& word = after[-1];
  return !word.is_boolean && var < word.first + word.width ? &word : nullptr;
}

/// The assumed bits of one bit-vector are one suspect.
std::vector<Suspect> assumed_suspects(const Formula& formula, const std::vector<int>& numbers) {
  Assumptions assumed(numbers.size());
  std::ranges::transform(numbers, assumed.begin(), Lit::from_dimacs);
  normalise(assumed);
  std::vector<Suspect> suspects;
  const Word* last = nullptr;
  for (const Lit lit : assumed) {
    const Word* const word = word_with(formula, lit.var());
    if (std::exchange(last, word) != word || word == nullptr)
      suspects.push_back({Suspect::Kind::assumption});
    suspects.back().literals.push_back(lit);
  }
  if (const auto top = formula.top_event_under(assumed))
    suspects.push_back({.kind = Suspect::Kind::top_event, .literals = {*top}});
  return suspects;
}

/// Puts the assertions of an SMT-LIB file in place of the clauses that they share.
std::optional<Formula> with_own_assertions(const Formula& formula) {
  const std::optional<Formula> apart =
      formula.origins.smt_text ? with_assertions_apart(formula) : std::nullopt;
  if (!apart) return std::nullopt;
  const Var shared =
      apart->words->empty() ? 0 : apart->words->back().first + apart->words->back().width;
  if (std::size_t{formula.variable_count} + apart->variable_count > max_variable_count)
    return std::nullopt;
  Formula joined = formula;
  joined.clauses.clear();
  for (ClauseId id = 0; id < formula.clauses.size(); ++id) {
    // Later clauses keep their places.
    id < formula.origins.clauses_of_file ? joined.clauses.add({Lit::positive(0), Lit::negative(0)})
                                         : joined.clauses.add(formula.clauses[id]);
  }
  joined.origins.statements = {};
  joined.origins.statements.add({{}, {formula.origins.clauses_of_file}, {.is_definition = true}});
  for (const Statement& later : formula.origins.statements.all())
    joined.origins.statements.add(later);
  joined.variable_count += apart->variable_count - shared;
  for (const Statement& statement : apart->origins.statements.all()) {
    joined.state(statement.origin, [&] {
      for (ClauseId id = statement.begin.clauses; id < statement.end.clauses; ++id) {
        std::vector<Lit> clause(apart->clauses[id].begin(), apart->clauses[id].end());
        for (Lit& lit : clause)
          lit = lit.var() < shared ? lit : lit.renamed(lit.var() - shared + formula.variable_count);
        joined.clauses.add(clause);
      }
    });
  }
  return joined;
}

class Wording {
 public:
  explicit Wording(const Formula& formula) : formula_(formula), names_(formula) {}

  Cause cause_of(const Suspect& suspect) const {
    using Kind = Suspect::Kind;
    if (suspect.kind == Kind::assumption) {
      std::vector<int> numbers(suspect.literals.size());
      std::ranges::transform(suspect.literals, numbers.begin(), &Lit::dimacs);
      return {.text = assumption_text(suspect.literals, numbers), .assumptions = numbers};
    }
    if (suspect.kind == Kind::top_event)
      return {fmt::format("the top event {} occurs", text_of(suspect.literals))};
    if (suspect.kind == Kind::zero_weight)
      return {text_of(std::array{~suspect.literals.front()}) + " weighs 0"};
    Origin origin = suspect.origin != nullptr ? *suspect.origin : Origin();
    if (suspect.origin == nullptr && suspect.end.clauses > suspect.begin.clauses)
      origin.line = formula_.origins.line_of_clause(suspect.begin.clauses);
    if (origin.line > 0 && origin.file.empty()) origin.file = formula_.origins.file;
    return {
        origin.text.empty() ? excerpt(constraint_text(suspect.begin, suspect.end)) : origin.text,
        origin.file, origin.line};
  }

 private:
  std::string text_of(std::span<const Lit> literals) const {
    std::string text;
    for (const Lit lit : literals)
      text.append(text.empty() ? "" : " ").append(lit.is_positive() ? "" : "-") +=
          names_.word(lit.var());
    return text;
  }

  std::string assumption_text(std::span<const Lit> literals, std::span<const int> numbers) const {
    const Word* const word = word_with(formula_, literals.front().var());
    const bool is_value = word != nullptr && literals.size() == word->width &&
                          std::ranges::adjacent_find(literals, {}, &Lit::var) == literals.end();
    return is_value ? fmt::format("{}={}", word->name, value_of({*word}, numbers).get_str())
                    : text_of(literals);
  }

  std::string constraint_text(const Extent& begin, const Extent& end) const {
    if (end.tables > begin.tables) {
      const Table& table = formula_.tables[begin.tables];
      std::vector<std::string_view> names;
      names.reserve(table.scope.size());
      for (const std::uint32_t place : table.scope)
        names.emplace_back(formula_.discrete_variables[place].name);
      return fmt::format("the zeros of the table over {}", fmt::join(names, ", "));
    }
    if (end.xors > begin.xors) return fmt::format("x {} 0", text_of(formula_.xors[begin.xors]));
    if (end.clauses > begin.clauses) return text_of(formula_.clauses[begin.clauses]) + " 0";
    return "a gate";
  }

  const Formula& formula_;
  NameIndex names_;
};

std::optional<std::vector<Cause>> causes_in(const Formula& formula,
                                            const std::vector<int>& assumptions,
                                            const Progress& progress) {
  std::vector<Suspect> suspects = assumed_suspects(formula, assumptions);
  std::ranges::move(suspects_in(formula), std::back_inserter(suspects));
  const auto conflict = minimal_conflict(formula, std::move(suspects), progress);
  if (!conflict) return std::nullopt;
  const Wording wording(formula);
  std::vector<Cause> causes;
  for (const Suspect& suspect : *conflict) causes.push_back(wording.cause_of(suspect));
  std::ranges::stable_sort(causes, {},
                           [](const Cause& cause) { return std::tie(cause.file, cause.line); });
  return causes;
}

}  // namespace

std::vector<Cause> explanation_of(const Formula& formula, const std::vector<int>& assumptions,
                                  const Progress& progress) {
  progress("looking for a solution", 0, 0);
  const Formula restricted = assuming(formula, checked_assumptions(assumptions, formula));
  if (ModelFinder(PlainCnf(restricted, formula.ruling_out_weightless()).cnf()).has_model_with({}))
    return {};
  // That has no conflict if the user has constrained the helper variables of the shared clauses.
  if (const std::optional<Formula> apart = with_own_assertions(formula)) {
    if (auto causes = causes_in(*apart, assumptions, progress)) return std::move(*causes);
  }
  return causes_in(formula, assumptions, progress).value();
}

}  // namespace quadrat::internal
