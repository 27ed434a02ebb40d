#include "core/dimacs_writer.hpp"

#include <fmt/format.h>

namespace quadrat {
namespace {

void append_literal(std::string& text, Lit lit) {
  const fmt::format_int digits(lit.dimacs());
  text.append(digits.data(), digits.size());
  text += ' ';
}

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
  for (const Lit lit : literals) append_literal(text, lit);
  text += "0\n";
}

std::string projection_line(std::span<const Var> variables) {
  std::string text = "c p show ";
  for (const Var var : variables) append_literal(text, Lit::positive(var));
  return text + "0\n";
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

}  // namespace quadrat
