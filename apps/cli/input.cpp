#include "input.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <map>
#include <stdexcept>
#include <utility>

#include "formats/circuits/circuit_reader.hpp"
#include "formats/conditions.hpp"
#include "formats/expressions/expression_gates.hpp"
#include "formats/formula_data.hpp"
#include "formats/formula_reader.hpp"
#include "formats/names.hpp"
#include "formats/networks/discrete_values.hpp"
#include "formats/printable.hpp"
#include "formats/quoting.hpp"
#include "formats/tokens.hpp"
#include "formats/uai/evidence_reader.hpp"

namespace quadrat::internal {
namespace {

bool is_number_or_range(std::string_view item) {
  return item.find_first_not_of("0123456789+- ") == std::string_view::npos;
}

/// Finds what the list of one option stands for. In a network a number is the name of a variable,
/// as in UAI, and never that of an indicator.
class OptionList {
 public:
  OptionList(std::string_view option, const Formula& formula)
      : option_(option), formula_(formula) {}

  /// Cuts the list at its commas, but joins the pieces of a name such as edge(4,2).
  std::vector<std::string_view> items(std::string_view list) {
    constexpr std::size_t most_commas = 64;
    const std::vector<std::string_view> pieces = split(list, ",");
    std::vector<std::string_view> items;
    for (std::size_t first = 0; first < pieces.size(); ++first) {
      const auto up_to = [&](std::size_t last) {
        return std::string_view(pieces[first].begin(), pieces[last].end());
      };
      const std::size_t end = std::min(pieces.size(), first + most_commas);
      // Pieces that all have a meaning of their own stay apart.
      std::size_t last = first;
      while (last < end && is_known(pieces[last])) ++last;
      std::size_t chosen = first;
      for (; last < end; ++last) chosen = is_known(up_to(last)) ? last : chosen;
      // An unknown name is reported with its closing bracket.
      while (chosen + 1 < end && !is_known(up_to(chosen)) && has_open_bracket(up_to(chosen)))
        ++chosen;
      if (up_to(chosen).empty()) fail("must have one item between commas, as in 3,USB");
      items.push_back(up_to(chosen));
      first = chosen;
    }
    return items;
  }

  bool is_comparison(std::string_view item) {
    return formula_.words && item.find(',') == std::string_view::npos &&
           (find_comparison(item, names()) || is_negated_comparison(item, names()));
  }

  /// Those of a whole list, in rising order.
  std::vector<Var> all_variables_in(std::span<const std::string> lists) {
    std::vector<bool> is_chosen(formula_.variable_count);
    for (const std::string& list : lists) {
      for (const std::string_view item : items(list)) {
        const auto [first, end] = variables(item);
        std::fill(is_chosen.begin() + first, is_chosen.begin() + end, true);
      }
    }
    std::vector<Var> chosen = formula_.all_variables();
    std::erase_if(chosen, [&](Var var) { return !is_chosen[var]; });
    return chosen;
  }

  std::vector<Lit> literals(std::string_view item) {
    if (const auto number = parse_integer(item); number && !is_network() && !is_name(item)) {
      return {Lit::of(variable(std::abs(*number)), *number > 0)};
    }
    try {
      return names().literals(item);
    } catch (const std::invalid_argument& error) {
      throw UsageError(fmt::format("{}: {}", option_, error.what()));
    }
  }

  /// The first variable of a range or a name, and the one after its last.
  std::pair<Var, Var> variables(std::string_view item) {
    const bool is_named = is_network() ? is_digits(item) || names().find_word(item) : is_name(item);
    if (!is_named && item.find_first_not_of("0123456789- ") == std::string_view::npos) {
      const std::size_t dash = item.find('-');
      const auto first = parse_integer(item.substr(0, dash));
      const auto last = parse_integer(item.substr(dash + 1));
      if (first && last && *first <= *last) return range(*first, *last);
      fail(fmt::format("must list variables and ranges as in 1-20,35, not {}", quote(item)));
    }
    if (const auto word = names().find_word(without_quotes(item))) {
      return {word->first, word->first + word->width};
    }
    literals(item);  // It has advice on an unknown name.
    fail(fmt::format("lists variables, but '{}' is negated or has a value", printable(item)));
  }

 private:
  bool is_network() const { return !formula_.discrete_variables.empty(); }
  /// Circuits often have numbers for names.
  bool is_name(std::string_view item) { return formula_.is_known_by_names && names().find(item); }

  std::pair<Var, Var> range(std::int64_t first, std::int64_t last) {
    if (!is_network()) return {variable(first), variable(last) + 1};
    std::pair<Var, Var> whole = variables(std::to_string(first));
    for (std::int64_t number = first; number < last; ++number) {
      const auto [start, end] = variables(std::to_string(number + 1));
      if (start != whole.second) fail("takes a range only of variables that are declared in order");
      whole.second = end;
    }
    return whole;
  }

  static bool has_open_bracket(std::string_view text) {
    const auto count = [&](char bracket) { return std::ranges::count(text, bracket); };
    return count('(') + count('[') + count('{') > count(')') + count(']') + count('}');
  }

  bool is_known(std::string_view item) {
    return (!item.empty() && is_number_or_range(item)) || names().find(item) ||
           is_comparison(item) ||
           names().find_word(without_quotes(is_network() ? item : item.substr(0, item.rfind('='))));
  }

  Var variable(std::int64_t number) const {
    if (number >= 1 && number <= formula_.variable_count) return static_cast<Var>(number - 1);
    if (number == 0) fail("names 0, but variables begin at 1");
    fail(fmt::format("names variable {}, but the formula has only {}", number,
                     formula_.variable_count));
  }

  const NameIndex& names() { return names_ ? *names_ : names_.emplace(formula_); }

  [[noreturn]] void fail(std::string_view cause) const {
    throw UsageError(fmt::format("{} {}", option_, cause));
  }

  std::string_view option_;
  const Formula& formula_;
  std::optional<NameIndex> names_;
};

std::optional<std::vector<Var>> projection_from(const std::string& text, const Formula& formula) {
  if (text == "all" && !formula.words) return std::nullopt;
  if (text == "concrete" && formula.features) return formula.features->concrete;
  if (text != "all") return OptionList("--project", formula).all_variables_in({&text, 1});
  // For SMT-LIB that is the constants, and not the gates that were added.
  std::vector<Var> variables = formula.all_variables();
  variables.resize(
      formula.words->empty() ? 0 : formula.words->back().first + formula.words->back().width);
  return variables;
}

/// It sees through any spelling or link, and through the shell opening the file as standard input.
bool is_same_file(const std::string& input_path, const std::string& output_path) {
  struct stat input {};
  struct stat output {};
  const bool both_exist =
      stat(output_path.c_str(), &output) == 0 &&
      (input_path == "-" ? fstat(STDIN_FILENO, &input) : stat(input_path.c_str(), &input)) == 0;
  return both_exist && S_ISREG(input.st_mode) && input.st_dev == output.st_dev &&
         input.st_ino == output.st_ino;
}

void refuse_to_replace(const std::string& path, std::string_view role, const Arguments& arguments) {
  if (arguments.output.value_or("-") == "-") return;
  std::vector outputs{*arguments.output};
  if (arguments.command == Command::compile) outputs.push_back(model_path_of(*arguments.output));
  for (const std::string& output : outputs) {
    if (!is_same_file(path, output)) continue;
    throw UsageError(fmt::format("the output {} is the {}'s own file, which would be lost",
                                 display_name(output), role));
  }
}

std::string size_text(const Formula& formula) {
  if (!formula.has_tables()) {
    const std::string gates =
        formula.gates.empty() ? "" : fmt::format(", with {} gates", formula.gates.gate_count());
    return fmt::format("{} variables, {} clauses and {} XORs{}", formula.variable_count,
                       formula.clauses.size(), formula.xors.size(), gates);
  }
  std::size_t entries = 0;
  for (const Table& table : formula.tables) entries += table.entries->size();
  return fmt::format("{} variables with {} values, and {} tables with {} entries",
                     formula.discrete_variables.size(), formula.variable_count,
                     formula.tables.size(), entries);
}

/// Gathers assumptions, and remembers which words gave them.
class AssumedLiterals {
 public:
  explicit AssumedLiterals(const Formula& formula) : formula_(formula) {}

  void add(Lit lit, std::string_view item, std::string_view option) {
    refuse_beside(~lit, item, option);
    const DiscreteVariable* const owner =
        lit.is_positive() ? owner_of(formula_, lit.var()) : nullptr;
    if (owner != nullptr) {
      const Lit value = values_.try_emplace(owner, lit).first->second;
      if (value != lit) refuse_beside(value, item, option);
    }
    given_.try_emplace(lit, item, option);
    assumed_.literals.push_back(static_cast<int>(lit.dimacs()));
    assumed_.items.emplace_back(item);
  }

  Assumed result() && { return std::move(assumed_); }

 private:
  void refuse_beside(Lit other, std::string_view item, std::string_view option) const {
    const auto found = given_.find(other);
    if (found == given_.end()) return;
    const auto& [other_item, other_option] = found->second;
    const std::string both =
        other_option == option
            ? fmt::format("{} has both {} and {}", option, other_item, item)
            : fmt::format("{} has {} and {} has {}", other_option, other_item, option, item);
    throw UsageError(printable(both) + ", which contradict each other");
  }

  const Formula& formula_;
  /// The item and its option.
  std::map<Lit, std::pair<std::string_view, std::string_view>> given_;
  std::map<const DiscreteVariable*, Lit> values_;
  Assumed assumed_;
};

std::unique_ptr<ByteSource> open_evidence(const std::string& path) {
  try {
    return open_file(path);
  } catch (const FileError& error) {
    if (path.find('=') == std::string::npos) throw;
    throw FileError(fmt::format("{}; did you mean --assume {}?", error.what(), quote(path)));
  }
}

std::vector<Lit> compared_literals(std::string_view item, Session& session) {
  try {
    const std::vector<int> numbers = session.assumptions({std::string(item)});
    std::vector<Lit> literals(numbers.size());
    std::ranges::transform(numbers, literals.begin(), Lit::from_dimacs);
    return literals;
  } catch (const std::invalid_argument& fault) {
    throw UsageError(fmt::format("--assume: {}", fault.what()));
  }
}

}  // namespace

quadrat::Formula read_input(const Arguments& arguments, Console& console) {
  // These two write DIMACS with the same count, so they may rewrite a file that is DIMACS.
  if (arguments.command != Command::support && arguments.command != Command::simplify) {
    refuse_to_replace(arguments.input, "formula", arguments);
  }
  if (arguments.evidence) refuse_to_replace(*arguments.evidence, "evidence", arguments);
  const ReadRequest request{arguments.unweighted ? Weighting::drop : Weighting::keep,
                            arguments.input_format, arguments.input == "-" ? "" : arguments.input};
  auto [formula, warnings, is_dimacs, imported_paths] =
      read_formula_file(open_file(arguments.input), request);
  if (!is_dimacs || !arguments.requirements.empty())
    refuse_to_replace(arguments.input, "formula", arguments);
  for (const std::string& path : imported_paths)
    refuse_to_replace(path, "imported model", arguments);
  formula.variable_count = std::max(formula.variable_count, arguments.least_variables);
  for (const std::string& expression : arguments.requirements) {
    try {
      require_expression(expression, formula);
    } catch (const std::invalid_argument& fault) {
      throw UsageError(
          fmt::format("--require {}: {}", quote_name(clean_name(expression)), fault.what()));
    }
  }
  for (const std::string& warning : warnings) console.pass_on(warning);
  if (formula.objective && arguments.command == Command::count)
    console.warn("the objective is left aside, so all solutions count; `quadrat best` uses it");
  if (formula.words && prints_solutions(arguments.command) &&
      arguments.format == TextFormat::usual) {
    console.keep_comments_apart();
  }
  if (arguments.projection) formula.projection = projection_from(*arguments.projection, formula);
  if (const auto warning = formula.warning_of_idle_weights()) console.warn(*warning);
  if (arguments.names && formula.names.empty()) {
    console.warn("no line such as 'c 12 NAME' names a variable, so numbers are printed");
  }
  console.detail("read " + size_text(formula));
  return FormulaAccess::wrap(std::move(formula));
}

std::optional<std::vector<int>> shown_variables(const Arguments& arguments,
                                                const Formula& formula) {
  if (arguments.shown.empty()) return std::nullopt;
  return numbers_of(OptionList("--show", formula).all_variables_in(arguments.shown));
}

Assumed assumed_literals(const Arguments& arguments, Session& session) {
  const Formula& contents = FormulaAccess::contents(session.formula());
  AssumedLiterals assumed(contents);
  if (arguments.evidence) {
    if (contents.discrete_variables.empty())
      throw UsageError("--evidence needs a network in BIF or UAI; --assume takes literals");
    for (const Lit lit : read_evidence(open_evidence(*arguments.evidence), contents))
      assumed.add(lit, contents.names.at(lit.var()), "--evidence");
  }
  OptionList list("--assume", contents);
  for (const std::string& text : arguments.assumptions) {
    for (const std::string_view item : list.items(text)) {
      for (const Lit lit :
           list.is_comparison(item) ? compared_literals(item, session) : list.literals(item))
        assumed.add(lit, item, "--assume");
    }
  }
  return std::move(assumed).result();
}

}  // namespace quadrat::internal
