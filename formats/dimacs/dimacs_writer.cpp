#include "formats/dimacs/dimacs_writer.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cstdlib>
#include <functional>
#include <string_view>
#include <vector>

#include "core/gates/gate_clauses.hpp"
#include "core/table_clauses.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/dimacs/annotations.hpp"
#include "formats/formula_data.hpp"
#include "formats/rational_text.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

std::string text_of(const ComplexFraction& number, const Formula& formula) {
  return formula.is_complex() ? complex_text(number) : number.real.get_str();
}

/// Returns the number of lines.
std::size_t append_weights(std::string& text, const Formula& formula) {
  std::size_t lines = 0;
  const auto append = [&](Var var, const ComplexWeights& weight) {
    for (const Lit lit : {Lit::positive(var), Lit::negative(var)}) {
      text += fmt::format("c p weight {} {} 0\n", lit.dimacs(), text_of(weight.of(lit), formula));
      ++lines;
    }
  };
  for (Var place = 0; place < formula.projected_count(); ++place) {
    const Var var = formula.projected_variable(place);
    if (!formula.weights->is_neutral(var)) append(var, formula.weights->complex_of(var));
  }
  // A weighted type with no weights would look like a mistake.
  if (lines == 0 && formula.variable_count > 0) append(0, {1, 1});
  return lines;
}

void require_within(std::uint64_t amount, std::uint64_t limit, std::string_view unit) {
  if (amount <= limit) return;
  throw FileError(fmt::format(
      "the formula is not written, since with over {} {} it could not be read back", limit, unit));
}

template <class Literal>
void append_line(std::string& text, std::span<const Literal> literals, auto number_of) {
  constexpr std::size_t longest_literal = std::string_view("-2147483648 ").size();
  const std::size_t start = text.size();
  text.resize(start + longest_literal * literals.size());
  char* next = &text[start];
  for (const Literal literal : literals) {
    const auto number = static_cast<int>(std::invoke(number_of, literal));
    // A sample's signs are random, so a branch on them would be mispredicted half the time.
    *next = '-';
    next += number > 0 ? 0 : 1;
    next = std::to_chars(next, text.data() + text.size(), static_cast<Var>(std::abs(number))).ptr;
    *next++ = ' ';
  }
  text.resize(next - text.data());
  text += "0\n";
}

}  // namespace

void append_literals(std::string& text, std::span<const int> literals) {
  append_line(text, literals, std::identity());
}

std::string projection_line(std::span<const int> variables) {
  std::string text = "c p show ";
  append_literals(text, variables);
  return text;
}

std::string to_dimacs(const Formula& formula, MultiplierLine multiplier,
                      std::string_view comments) {
  if (formula.has_tables()) {
    return to_dimacs(with_tables_as_clauses(formula, Weighting::keep), multiplier, comments);
  }
  if (!formula.gates.empty()) {
    Formula encoded = with_gates_as_clauses(formula).formula;
    if (const auto top = formula.top_event_under({})) encoded.clauses.add({*top});
    return to_dimacs(encoded, multiplier, comments);
  }
  require_within(formula.variable_count, max_variable_count, "variables");
  std::string text = fmt::format("c t {}\np cnf {} {}\n", formula.type(), formula.variable_count,
                                 formula.clauses.size() + formula.xors.size());
  for (const auto& [var, name] : formula.names) text += name_line(var, name);
  if (formula.projection) text += projection_line(numbers_of(*formula.projection));
  const ComplexFraction factor = formula.complex_multiplier();
  if (factor != 1 || multiplier == MultiplierLine::always) {
    text += fmt::format("c MUST MULTIPLY BY {} 0\n",
                        factor.is_real() ? factor.real.get_str() : complex_text(factor));
  }
  std::size_t numbers = formula.weights ? append_weights(text, formula) : 0;
  if (formula.projection) numbers += formula.projection->size() + 1;
  for (const ClauseList* list : {&formula.clauses, &formula.xors}) {
    numbers += list->literals().size() + list->size();
  }
  require_within(numbers, max_literal_count, "literals");

  for (const Clause clause : formula.clauses) append_line(text, clause, &Lit::dimacs);
  for (const Clause literals : formula.xors) {
    text += "x ";
    append_line(text, literals, &Lit::dimacs);
  }
  text += comments;
  require_within(text.size(), max_dimacs_bytes, "bytes");
  for (std::string_view rest = text; rest.size() > max_line_bytes;) {
    require_within(take_line(rest).size(), max_line_bytes, "bytes in a line");
  }
  return text;
}

}  // namespace quadrat::internal
