#include "input.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <map>
#include <stdexcept>
#include <utility>

#include "formats/formula_data.hpp"
#include "formats/formula_reader.hpp"
#include "formats/names.hpp"
#include "formats/printable.hpp"
#include "formats/quoting.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

/// Finds what the words of one option stand for.
class OptionWords {
 public:
  OptionWords(std::string_view option, const Formula& formula)
      : option_(option), formula_(formula) {}

  Var variable(std::int64_t number) const {
    if (number >= 1 && number <= formula_.variable_count) return static_cast<Var>(number - 1);
    if (number == 0) throw UsageError(fmt::format("{} names 0, but variables begin at 1", option_));
    throw UsageError(fmt::format("{} names variable {}, but the formula has only {}", option_,
                                 number, formula_.variable_count));
  }

  const NameIndex& names() { return names_ ? *names_ : names_.emplace(formula_); }

  std::vector<Lit> literals(const std::string& word) {
    if (const auto number = parse_integer(word)) {
      return {Lit::of(variable(std::abs(*number)), *number > 0)};
    }
    try {
      return names().literals(word);
    } catch (const std::invalid_argument& error) {
      throw UsageError(fmt::format("{}: {}", option_, error.what()));
    }
  }

 private:
  std::string_view option_;
  const Formula& formula_;
  std::optional<NameIndex> names_;
};

std::vector<Var> variables_in(const std::vector<ProjectedItem>& items, const Formula& formula) {
  OptionWords words("--project", formula);
  std::vector<bool> is_chosen(formula.variable_count);
  for (const ProjectedItem& item : items) {
    if (const auto* range = std::get_if<VariableRange>(&item)) {
      const Var last = words.variable(range->last);
      std::fill(is_chosen.begin() + range->first - 1, is_chosen.begin() + last + 1, true);
      continue;
    }
    const auto& name = std::get<std::string>(item);
    if (const auto word = words.names().find_word(unquoted(name).value_or(name))) {
      std::fill_n(is_chosen.begin() + word->first, word->width, true);
      continue;
    }
    words.literals(name);  // for its advice on an unknown name
    throw UsageError(fmt::format("--project lists variables, but '{}' is negated or has a value",
                                 printable(name)));
  }
  std::vector<Var> variables;
  for (Var var = 0; var < formula.variable_count; ++var) {
    if (is_chosen[var]) variables.push_back(var);
  }
  return variables;
}

/// For SMT-LIB that is the constants, and not the gates that were added.
std::optional<std::vector<Var>> everything_in(const Formula& formula) {
  if (!formula.words) return std::nullopt;
  std::vector<Var> bits = formula.all_variables();
  bits.resize(formula.words->empty() ? 0
                                     : formula.words->back().first + formula.words->back().width);
  return bits;
}

}  // namespace

quadrat::Formula read_input(const Arguments& arguments, Console& console) {
  auto [formula, warnings] = read_formula_file(
      open_file(arguments.input), arguments.unweighted ? Weighting::drop : Weighting::keep);
  console.supervisor().clear_live_line();
  for (const std::string& warning : warnings) write_aside(STDERR_FILENO, warning + "\n");
  if (arguments.ignore_projection) formula.projection = everything_in(formula);
  if (formula.words && prints_solutions(arguments.command) &&
      arguments.sample_format == SampleFormat::usual) {
    console.keep_comments_apart();
  }
  if (arguments.projection) formula.projection = variables_in(*arguments.projection, formula);
  if (const auto warning = formula.warning_of_idle_weights()) console.warn(*warning);
  if (arguments.names && formula.names.empty()) {
    console.warn("no line such as 'c 12 NAME' names a variable, so numbers are printed");
  }
  console.detail(fmt::format("read {} variables, {} clauses and {} XORs", formula.variable_count,
                             formula.clauses.size(), formula.xors.size()));
  return FormulaAccess::wrap(std::move(formula));
}

std::vector<int> assumed_literals(const Arguments& arguments, const quadrat::Formula& formula) {
  OptionWords words("--assume", FormulaAccess::contents(formula));
  std::map<Lit, std::string_view> given;
  std::vector<int> literals;
  for (const std::string& word : arguments.assumptions) {
    for (const Lit lit : words.literals(word)) {
      if (const auto opposite = given.find(~lit); opposite != given.end()) {
        throw UsageError(fmt::format("--assume has both {} and {}, which contradict each other",
                                     printable(opposite->second), printable(word)));
      }
      given.emplace(lit, word);
      literals.push_back(static_cast<int>(lit.dimacs()));
    }
  }
  return literals;
}

}  // namespace quadrat::internal
