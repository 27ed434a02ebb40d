#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "formats/expressions/lexer.hpp"

namespace quadrat::internal {

/// A constraint in postfix order, so that nothing has to recurse over it.
struct Expression {
  enum class Operation : std::uint8_t {
    // These have no operands.
    name,
    number,
    sum_of_attribute,
    average_of_attribute,
    // These have one.
    negation,
    minus,
    // These have two, or the first three any number.
    conjunction,
    disjunction,
    parity,
    implication,
    equivalence,
    add,
    subtract,
    multiply,
    divide,
    less,
    at_most,
    equal,
    unequal,
    at_least,
    greater,
  };
  struct Step {
    Operation operation;
    std::size_t operands = 0;
    /// The name, the number or the attribute.
    std::string text = {};
    /// The feature whose subtree an aggregate covers, unless that is the whole model.
    std::string root = {};
  };

  std::vector<Step> steps;
  Dialect dialect;
  std::size_t line;
  std::string text = {};
};

/// Reads tokens for as long as they can continue a constraint. Throws std::invalid_argument.
Expression parse_expression(Lexer& lexer);

}  // namespace quadrat::internal
