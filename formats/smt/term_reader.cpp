#include "formats/smt/term_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"
#include "formats/printable.hpp"
#include "formats/smt/operators.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

/// For the operators that people know from other languages.
std::string advice_on_operator(std::string_view name) {
  constexpr auto counterparts =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"<", "bvult or bvslt"},
                                                                    {"<=", "bvule or bvsle"},
                                                                    {">", "bvugt or bvsgt"},
                                                                    {">=", "bvuge or bvsge"},
                                                                    {"==", "="},
                                                                    {"!=", "distinct"},
                                                                    {"+", "bvadd"},
                                                                    {"-", "bvsub or bvneg"},
                                                                    {"*", "bvmul"}});
  for (const auto& [familiar, counterpart] : counterparts) {
    if (name == familiar) return fmt::format(". For bit-vectors, write {}", counterpart);
  }
  return "";
}

// Sorts are read by recursion, and those with parameters could grow exponentially.
constexpr int max_sort_size = 1000;

void expect_form(bool is_right, const SExpression& place, std::string_view form) {
  if (!is_right) throw SmtError{place.line, fmt::format("expected '{}'", form)};
}

bool is_list_of_pairs(const SExpression& list) {
  const auto is_pair = [](const SExpression& pair) {
    return pair.size == 2 && pair[0].is_symbol();
  };
  return list.is_list() && std::ranges::all_of(list.from(0), is_pair);
}

/// Whether it is a list that only names something, such as (_ extract 3 0).
bool is_identifier(const SExpression& list) {
  return list.opens_with("_") || list.opens_with("as");
}

/// Checks the form of a list that is a term, and says how many terms are directly inside it.
std::size_t subterm_count(const SExpression& list) {
  expect_form(list.size >= 2, list, "(FUNCTION ARGUMENT ...)");
  const std::string head = list[0].name();
  if (head == "forall" || head == "exists" || head == "lambda") {
    throw SmtError{list.line, fmt::format("'{}' is not supported; QF_BV has no quantifiers, but "
                                          "declare-projvar hides constants",
                                          head)};
  }
  if (head != "let") return head == "!" ? 1 : list.size - 1;
  expect_form(list.size == 3 && is_list_of_pairs(list[1]), list, "(let ((NAME TERM) ...) TERM)");
  return list[1].size + 1;
}

std::optional<mpz_class> read_index(const SExpression& index) {
  const bool is_negation = index.size == 2 && index.opens_with("-");
  const std::string text = is_negation ? fmt::format("-{}", index[1].token) : index.name();
  if (!is_digits(std::string_view(text).substr(text.starts_with('-') ? 1 : 0))) return {};
  return mpz_class(text, 10);
}

}  // namespace

const TermReader::Symbol* TermReader::find(const std::string& name) const {
  const auto found = names_.find(name);
  return found != names_.end() ? &symbols_[found->second] : nullptr;
}

void TermReader::forget_from(std::size_t count) {
  for (; symbols_.size() > count; symbols_.pop_back()) {
    (symbols_.back().kind == Symbol::Kind::sort ? sort_names_ : names_).erase(symbols_.back().name);
  }
}

void TermReader::introduce(const SExpression& name, Symbol::Kind kind, std::uint32_t meaning) {
  if (!name.is_symbol())
    throw SmtError{name.line, "expected a name, but found " + quote(name.token)};
  std::string text = name.name();
  if (text.empty()) throw SmtError{name.line, "a name cannot be empty"};
  const bool is_sort = kind == Symbol::Kind::sort;
  if ((is_sort ? text == "Bool" : text == "true" || text == "false") ||
      !(is_sort ? sort_names_ : names_).emplace(text, symbols_.size()).second) {
    throw SmtError{name.line, quote(text) + " is declared twice"};
  }
  symbols_.push_back({kind, std::move(text), meaning, name.line});
}

void TermReader::declare(const SExpression& name, const SExpression& sort) {
  const Sort known = read_sort(sort);
  if (known.is_foreign()) {
    const SExpression& kind = sort.size < 2 ? sort : sort[sort.opens_with("_") ? 1 : 0];
    throw SmtError{sort.line, fmt::format("the sort {} is not supported; only Bool, BitVec and an "
                                          "Array from BitVec to either are",
                                          quote(kind.token))};
  }
  introduce(name, Symbol::Kind::constant, terms_.fresh(Term::Kind::constant, known));
}

void TermReader::define(const SExpression& name, const SExpression& parameters,
                        const SExpression& sort, const SExpression& body) {
  expect_form(is_list_of_pairs(parameters), parameters, "((PARAMETER SORT) ...)");
  Terms::Function function;
  for (const SExpression& parameter : parameters.from(0)) {
    function.parameters.push_back(terms_.fresh(Term::Kind::parameter, read_sort(parameter[1])));
  }
  bind(parameters, function.parameters);
  function.body = read(body, read_sort(sort));
  unbind(parameters);
  if (parameters.size == 0) return introduce(name, Symbol::Kind::definition, function.body);
  introduce(name, Symbol::Kind::function, static_cast<std::uint32_t>(terms_.functions.size()));
  for (TermId id = function.parameters.front(); id <= function.body; ++id) {
    if (terms_.has_parameter(id)) function.open_terms.push_back(id);
  }
  terms_.functions.push_back(std::move(function));
}

void TermReader::define_sort(SmtCommand command) {
  expect_form(command.size == 4 && command[2].is_list(), command,
              "(define-sort NAME (PARAMETER ...) SORT)");
  const auto sort = command[2].size == 0 ? std::optional(read_sort(command[3])) : std::nullopt;
  introduce(command[1], Symbol::Kind::sort, static_cast<std::uint32_t>(sorts_.size()));
  sorts_.push_back({std::move(command), sort});
}

Sort TermReader::read_sort(const SExpression& sort) {
  int steps_left = max_sort_size;
  return read_sort(sort, {}, steps_left);
}

Sort TermReader::read_sort(const SExpression& sort, const SortArguments& arguments,
                           int& steps_left) {
  if (--steps_left < 0) {
    throw SmtError{sort.line,
                   fmt::format("the sort is above the limit of {} parts", max_sort_size)};
  }
  expect_form(sort.is_symbol() || sort.size > 0, sort, "SORT");
  if (sort.size == 1) return read_sort(sort[0], arguments, steps_left);
  if (sort.opens_with("_")) {
    if (sort.size == 2) return read_sort(sort[1], arguments, steps_left);
    if (sort[1].name() != "BitVec" && sort[1].name() != "bv") return {};
    const std::int64_t width = sort.size == 3 ? parse_integer(sort[2].token).value_or(0) : 0;
    if (width < 1 || width > max_word_width) throw SmtError{sort.line, fault_of_width()};
    return {static_cast<Var>(width)};
  }
  const std::string name = (sort.is_list() ? sort[0] : sort).name();
  std::vector<Sort> given;
  for (std::size_t place = 1; place < sort.size; ++place) {
    given.push_back(read_sort(sort[place], arguments, steps_left));
  }
  if (given.empty() && arguments.contains(name)) return arguments.at(name);
  if (const auto found = sort_names_.find(name); found != sort_names_.end()) {
    const auto& [command, known] = sorts_[symbols_[found->second].meaning];
    if (given.size() != command[2].size) {
      throw SmtError{sort.line, fmt::format("the number of parameters of {} must be {}",
                                            quote(name), command[2].size)};
    }
    SortArguments inner;
    for (std::size_t place = 0; place < given.size(); ++place)
      inner[command[2][place].name()] = given[place];
    return known ? *known : read_sort(command[3], inner, steps_left);
  }
  if (name == "Array" && given.size() == 2 && given[0].is_bit_vector() &&
      given[1].index_width == 0) {
    return {given[1].width, given[1].is_boolean, given[0].width};
  }
  return given.empty() && (name == "Bool" || name == "bool") ? bool_sort : Sort{};
}

void TermReader::check_sort(const SExpression& place, TermId term, const Sort& sort) const {
  const Sort& found = terms_[term].sort;
  if (found == sort || found.is_foreign()) return;
  throw SmtError{place.line,
                 fmt::format("expected the sort {}, but found {}", sort.text(), found.text())};
}

TermId TermReader::read(const SExpression& term, const Sort& sort) {
  const TermId result = read(term);
  check_sort(term, result, sort);
  return result;
}

// It keeps a stack of its own, since terms can be very deep.
TermId TermReader::read(const SExpression& root) {
  struct OpenList {
    const SExpression& list;
    std::size_t subterm_count;
    std::vector<TermId> subterms = {};
  };
  std::vector<OpenList> open;
  for (const SExpression* next = &root;;) {
    throw_if_cancelled();
    if (next->is_list() && !is_identifier(*next)) {
      open.push_back({*next, subterm_count(*next)});
    } else {
      TermId term = apply(*next, {});
      for (; !open.empty(); open.pop_back()) {
        auto& [list, count, subterms] = open.back();
        subterms.push_back(term);
        if (subterms.size() < count) break;
        if (list.opens_with("let")) {
          unbind(list[1]);
        } else if (list.opens_with("!")) {
          annotate(list, term);
        } else {
          term = apply(list[0], std::move(subterms));
        }
      }
      if (open.empty()) return term;
    }
    const auto& [list, count, subterms] = open.back();
    if (!list.opens_with("let")) {
      next = &list[subterms.size() + 1];
    } else if (subterms.size() + 1 < count) {
      next = &list[1][subterms.size()][1];
    } else {
      bind(list[1], subterms);
      next = &list[2];
    }
  }
}

void TermReader::bind(const SExpression& bindings, std::span<const TermId> values) {
  for (std::size_t place = 0; place < values.size(); ++place) {
    locals_[bindings[place][0].name()].push_back(values[place]);
  }
}

void TermReader::unbind(const SExpression& bindings) {
  for (const SExpression& binding : bindings.from(0)) locals_[binding[0].name()].pop_back();
}

void TermReader::annotate(const SExpression& annotated, TermId term) {
  for (std::size_t place = 2; place < annotated.size; ++place) {
    const bool is_value = place > 2 && annotated[place - 1].token.starts_with(':');
    expect_form(is_value || annotated[place].token.starts_with(':'), annotated,
                "(! TERM :KEY VALUE ...)");
    if (annotated[place - 1].token != ":named") continue;
    if (terms_.has_parameter(term)) {
      throw SmtError{annotated.line, "a term that has a function's parameter cannot be named"};
    }
    // Z3 lets a label repeat the name of something of another sort.
    const Symbol* const known = find(annotated[place].name());
    if (known == nullptr || (known->kind != Symbol::Kind::function &&
                             terms_[known->meaning].sort == terms_[term].sort)) {
      introduce(annotated[place], Symbol::Kind::definition, term);
    }
  }
}

TermId TermReader::unsupported(std::string reason) {
  terms_.reasons.push_back({line_, std::move(reason)});
  return terms_.make(
      {Term::Kind::unsupported, {}, static_cast<std::uint32_t>(terms_.reasons.size() - 1)});
}

TermId TermReader::value(const std::string& digits, int base, std::int64_t width) {
  mpz_class number;
  if (digits.starts_with('-') || number.set_str(digits, base) != 0) {
    return unsupported(fmt::format("{} is no number in base {}", quote(digits), base));
  }
  if (width < 1 || width > max_word_width) return unsupported(fault_of_width());
  return terms_.make({Term::Kind::value, {static_cast<Var>(width)}, 0, {}, {number}});
}

/// Gives none unless the file has given the name a meaning that takes these arguments.
std::optional<TermId> TermReader::apply_symbol(const std::string& name,
                                               const std::vector<TermId>& arguments) {
  const auto local = locals_.find(name);
  if (arguments.empty() && local != locals_.end() && !local->second.empty())
    return local->second.back();
  const Symbol* const symbol = find(name);
  if (symbol == nullptr) return {};
  if (symbol->kind != Symbol::Kind::function) {
    return arguments.empty() ? std::optional(symbol->meaning) : std::nullopt;
  }
  const auto& [parameters, body, open_terms] = terms_.functions[symbol->meaning];
  const auto fits = [&](TermId argument, TermId parameter) {
    return terms_[argument].sort.is_foreign() || terms_[argument].sort == terms_[parameter].sort;
  };
  if (!std::ranges::equal(arguments, parameters, fits)) return {};
  return terms_.make({Term::Kind::call, terms_[body].sort, symbol->meaning, arguments});
}

TermId TermReader::apply(const SExpression& head, std::vector<TermId> arguments) {
  line_ = head.line;
  if (head.opens_with("as")) {
    expect_form(head.size == 3 && !head[1].opens_with("as"), head, "(as NAME SORT)");
    const TermId term = apply(head[1], std::move(arguments));
    check_sort(head, term, read_sort(head[2]));
    return term;
  }
  const bool is_indexed = head.size >= 2 && head.opens_with("_") && head[1].is_symbol();
  expect_form(is_indexed || !head.is_list(), head, "(_ NAME INDEX ...)");
  const std::string name = (is_indexed ? head[1] : head).name();
  if (head.token.starts_with('"'))
    throw SmtError{head.line, "strings are not supported; QF_BV has none"};
  if (arguments.empty() && head.token.starts_with('#')) {
    const std::int64_t digit_width = name[1] == 'x' ? 4 : 1;
    return value(name.substr(2), 1 << digit_width, digit_width * (std::ssize(name) - 2));
  }
  if (arguments.empty() && head.size == 3 && name.starts_with("bv")) {
    const int base = name.starts_with("bvhex") ? 16 : name.starts_with("bvbin") ? 2 : 10;
    return value(name.substr(base == 10 ? 2 : 5), base, parse_integer(head[2].token).value_or(0));
  }
  if (!is_indexed && !head.is_symbol()) {
    return unsupported(quote(name) +
                       " is outside QF_BV, where numbers are written as #x05 or (_ bv5 8)");
  }
  if (const auto term = head.size <= 2 ? apply_symbol(name, arguments) : std::nullopt) return *term;
  return apply_operator(head, name, std::move(arguments));
}

TermId TermReader::apply_operator(const SExpression& head, const std::string& name,
                                  std::vector<TermId> arguments) {
  const std::optional<std::uint32_t> place = find_operator(name);
  if (!place && find(name) != nullptr) {
    throw SmtError{head.line,
                   quote(name) + " does not take this number of arguments of these sorts"};
  }
  if (!place && arguments.empty())
    return unsupported("unknown constant " + printable(name.substr(0, 200)));
  if (!place) {
    return unsupported(quote(name) + " is not supported; it is unknown or outside QF_BV" +
                       advice_on_operator(name));
  }

  Term term{Term::Kind::operation, {}, *place, std::move(arguments)};
  for (std::size_t index = 2; index < head.size; ++index) {
    const std::optional<mpz_class> number = read_index(head[index]);
    expect_form(number.has_value(), head, "(_ NAME NUMBER ...)");
    term.numbers.push_back(*number);
  }
  std::vector<Sort> sorts;
  sorts.reserve(term.arguments.size());
  for (const TermId argument : term.arguments) sorts.push_back(terms_[argument].sort);
  try {
    term.sort = operator_at(*place).signature.result(sorts, term.numbers);
  } catch (const std::invalid_argument& fault) {
    throw SmtError{head.line, fmt::format("in {}, {}", quote(name), fault.what())};
  }
  return term.sort.width > max_word_width ? unsupported(fault_of_width())
                                          : terms_.make(std::move(term));
}

}  // namespace quadrat::internal
