#include "core/dimacs_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <string_view>
#include <vector>

namespace quadrat::internal {
namespace {

void append_weights(std::string& text, const Formula& formula) {
  for (const Var var : formula.projected_variables()) {
    const Weight weight = formula.weights->of(var);
    if (weight == Weight{1, 1}) continue;
    for (const Lit lit : {Lit::positive(var), Lit::negative(var)}) {
      text += fmt::format("c p weight {} {} 0\n", lit.dimacs(), weight.of(lit).get_str());
    }
  }
}

}  // namespace

void append_literals(std::string& text, std::span<const Lit> literals) {
  constexpr std::size_t longest_literal = std::string_view("-2147483648 ").size();
  const std::size_t start = text.size();
  text.resize(start + longest_literal * literals.size());
  char* next = &text[start];
  for (const Lit lit : literals) {
    // A sample's signs are random, so a branch on them would be mispredicted half the time.
    *next = '-';
    next += lit.is_positive() ? 0 : 1;
    next = std::to_chars(next, text.data() + text.size(), lit.var() + 1).ptr;
    *next++ = ' ';
  }
  text.resize(next - text.data());
  text += "0\n";
}

std::string projection_line(std::span<const Var> variables) {
  std::vector<Lit> literals(variables.size());
  std::ranges::transform(variables, literals.begin(), Lit::positive);
  std::string text = "c p show ";
  append_literals(text, literals);
  return text;
}

std::string to_dimacs(const Formula& formula, MultiplierLine multiplier) {
  std::string text = fmt::format("c t {}\np cnf {} {}\n", formula.type(), formula.variable_count,
                                 formula.clauses.size() + formula.xors.size());
  if (formula.projection) text += projection_line(*formula.projection);
  if (formula.multiplier != 1 || multiplier == MultiplierLine::always) {
    text += fmt::format("c MUST MULTIPLY BY {} 0\n", formula.multiplier.get_str());
  }
  if (formula.weights) append_weights(text, formula);
  for (const Clause clause : formula.clauses) append_literals(text, clause);
  for (const Clause literals : formula.xors) {
    text += "x ";
    append_literals(text, literals);
  }
  return text;
}

}  // namespace quadrat::internal
