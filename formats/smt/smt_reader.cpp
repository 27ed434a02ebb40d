#include "formats/smt/smt_reader.hpp"

#include <fmt/format.h>

#include <map>
#include <set>
#include <stdexcept>
#include <utility>

#include "formats/bytes/text_file.hpp"
#include "formats/names.hpp"
#include "formats/printable.hpp"
#include "formats/smt/bit_blasting.hpp"
#include "formats/smt/script.hpp"

namespace quadrat::internal {
namespace {

/// Assertions that are apart each have a unit clause, without which the others hold as they did.
enum class Assertions { merged, apart };

/// Makes a formula of a script: its words, its clauses, its projection and its weights.
class ScriptTranslator {
 public:
  ScriptTranslator(SmtScript& script, DimacsContext& context)
      : script_(script), context_(context), blaster_(script.terms, gates_) {}

  Formula translate(Assertions assertions) && {
    for (const SmtScript::Mention& mention :
         script_.projection.value_or(std::vector<SmtScript::Mention>())) {
      projected_.insert(&mention_word(mention.name, mention.line));
    }
    for (const SmtCommand& command : script_.weights) read_weight(command);
    for (const Symbol& symbol : script_.reader.symbols()) {
      if (symbol.kind == Symbol::Kind::constant)
        words_[&symbol].term = blaster_.need(symbol.meaning, symbol.line);
    }
    const bool are_apart = assertions == Assertions::apart;
    for (auto& [term, line, text] : script_.assertions)
      term = are_apart ? blaster_.need(term, line) : blaster_.need_assertion(term, line);
    blaster_.build();

    formula_.words.emplace();
    formula_.projection.emplace();
    if (!script_.weights.empty()) formula_.weights.emplace();
    for (const auto& [symbol, word] : words_) add_words(*symbol, word);
    std::vector<Signal> required;
    required.reserve(script_.assertions.size());
    for (const SmtScript::Assertion& assertion : script_.assertions)
      required.push_back(blaster_.bits_of(assertion.term)[0]);
    if (are_apart) {
      write_apart(required);
    } else {
      gates_.write_clauses(required, variables_, formula_);
      formula_.origins.clauses_of_file = formula_.clauses.size();
    }
    return std::move(formula_);
  }

 private:
  using Symbol = TermReader::Symbol;

  struct GivenWeight {
    mpq_class weight;
    std::size_t line;
  };
  struct WordTerm {
    TermId term = 0;
    /// For the values that have been given one.
    std::map<bool, GivenWeight> weights;
  };

  void write_apart(std::span<const Signal> assertions) {
    Var next = formula_.variable_count;
    variables_.insert(variables_.end(), assertions.begin(), assertions.end());
    formula_.variable_count = static_cast<Var>(variables_.size());
    formula_.state({.is_definition = true},
                   [&] { gates_.write_clauses({}, variables_, formula_); });
    for (const SmtScript::Assertion& assertion : script_.assertions)
      formula_.require(Lit::positive(next++), {assertion.line, excerpt(assertion.text)});
  }

  /// A definition gets variables of its own only if it is projected on or has a weight.
  const Symbol& mention_word(const std::string& name, std::size_t line) {
    const Symbol* const symbol = script_.reader.find(name);
    if (symbol == nullptr) throw SmtError{line, quote(name) + " has not been declared"};
    if (symbol->kind == Symbol::Kind::function)
      throw SmtError{line, quote(name) + " is a function, so it has no bits"};
    if (symbol->kind == Symbol::Kind::definition &&
        script_.terms[symbol->meaning].sort.index_width > 0) {
      throw SmtError{line, quote(name) + " stands for an array; name the array itself"};
    }
    words_[symbol].term = blaster_.need(symbol->meaning, symbol->line);
    return *symbol;
  }

  void read_weight(const SmtCommand& command) {
    const bool is_minus_apart = command.size == 4 && command[1].token == "-";  // as in -|a b|
    if (command.size != 3 && !is_minus_apart)
      throw SmtError{command.line, "expected '(declare-weight NAME WEIGHT)'"};
    const std::string name = command[command.size - 2].name();
    const bool has_minus =
        !is_minus_apart && name.starts_with('-') && script_.reader.find(name) == nullptr;
    const Symbol& symbol = mention_word(name.substr(has_minus ? 1 : 0), command.line);
    if (script_.terms[symbol.meaning].sort != bool_sort) {
      throw SmtError{command.line, quote(symbol.name) + " is no Bool, so it cannot have a weight"};
    }
    context_.set_line(command.line);
    const GivenWeight given{
        context_.read_rational(command[command.size - 1].token, "a weight such as 0.4"),
        command.line};
    const GivenWeight& first =
        words_[&symbol].weights.try_emplace(!has_minus && !is_minus_apart, given).first->second;
    if (first.weight != given.weight) {
      throw SmtError{command.line,
                     fmt::format("this weight disagrees with the one on line {}", first.line)};
    }
  }

  void add_words(const Symbol& symbol, const WordTerm& word) {
    const Sort& sort = script_.terms[word.term].sort;
    const std::string name = clean_name(symbol.name);
    const auto add = [&](const std::string& full_name, const Signals& bits) {
      const Var first = formula_.variable_count;
      formula_.words->push_back({full_name, first, sort.width, sort.is_boolean});
      variables_.insert(variables_.end(), bits.begin(), bits.end());
      for (Var& var = formula_.variable_count; var < variables_.size(); ++var) {
        formula_.names.emplace_hint(
            formula_.names.end(), var,
            sort.is_boolean ? full_name : fmt::format("{}[{}]", full_name, var - first));
        if (!script_.projection || projected_.contains(&symbol))
          formula_.projection->push_back(var);
      }
      if (formula_.weights && sort.is_boolean)
        weigh(first, word.weights, projected_.contains(&symbol));
    };
    if (sort.index_width == 0) return add(name, blaster_.bits_of(word.term));
    for (const auto& [index, bits] : blaster_.elements_of(word.term)) {
      add(fmt::format("{}[{}]", name, index.get_str()), bits);
    }
  }

  void weigh(Var var, const std::map<bool, GivenWeight>& given, bool is_in_projvar) {
    auto& listed = formula_.weights->listed;
    if (given.size() == 2) {
      listed[var] = {given.at(true).weight, given.at(false).weight};
    } else if (given.size() == 1) {
      const auto& [weight, line] = given.begin()->second;
      if (weight < 0 || weight > 1)
        throw SmtError{line, "this weight is not from 0 to 1, so the negation needs one too"};
      const mpq_class if_true = given.contains(true) ? weight : 1 - weight;
      listed[var] = {if_true, 1 - if_true};
    } else if (is_in_projvar) {
      listed[var] = {mpq_class(1, 2), mpq_class(1, 2)};
    }
  }

  SmtScript& script_;
  DimacsContext& context_;
  WordBuilder gates_;
  BitBlaster blaster_;
  Formula formula_;
  /// The symbols lie in one array, so this has the order of the file.
  std::map<const Symbol*, WordTerm> words_;
  std::set<const Symbol*> projected_;
  /// What each variable of the words stands for.
  std::vector<Signal> variables_;
};

Formula translate_script(std::string_view text, DimacsContext& context, Weighting weighting,
                         Assertions assertions) {
  try {
    SmtScript script;
    read_smt_script(text, context, script);
    if (weighting == Weighting::drop) script.weights.clear();
    return ScriptTranslator(script, context).translate(assertions);
  } catch (const SmtError& error) {
    context.fail_at(error.line, error.cause);
  } catch (const std::invalid_argument& fault) {
    context.fail(fault.what());
  }
}

}  // namespace

FormulaFile read_smt_lib(ByteSource& source, Weighting weighting) {
  constexpr std::uint64_t max_smt_bytes = std::uint64_t{1} << 30U;
  std::string text;
  read_text(source, max_smt_bytes, [&](std::string_view lines) { text += lines; });
  DimacsContext context(source.name());
  Formula formula = translate_script(text, context, weighting, Assertions::merged);
  formula.origins.smt_text = std::make_shared<const std::string>(std::move(text));
  return {std::move(formula), context.take_warnings()};
}

std::optional<Formula> with_assertions_apart(const Formula& formula) {
  // A weight can make a word of a definition, and it is not known whether the weights were read.
  for (const Weighting weighting : {Weighting::drop, Weighting::keep}) {
    DimacsContext context(formula.origins.file);
    try {
      Formula apart =
          translate_script(*formula.origins.smt_text, context, weighting, Assertions::apart);
      if (apart.words == formula.words) return apart;
    } catch (const FileError&) {
      // Without the values that assertions give, the gates may be above the limits.
      break;
    }
  }
  return std::nullopt;
}

}  // namespace quadrat::internal
