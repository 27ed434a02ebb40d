#include "formats/expressions/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "formats/printable.hpp"

#include "formats/names.hpp"

namespace quadrat::internal {
namespace {

struct InfixOperator {
  std::string_view mark;
  Expression::Operation operation;
  int precedence;
};

/// Dijkstra's shunting-yard algorithm.
class ExpressionParser {
 public:
  explicit ExpressionParser(Lexer& lexer)
      : lexer_(lexer), parsed_{{}, lexer.dialect(), lexer.line()} {}

  Expression parse() && {
    do {
      read_operand();
      while (open_brackets_ > 0 && lexer_.skip(")")) {
        finish_above(bracket_precedence);
        waiting_.pop_back();
        --open_brackets_;
      }
    } while (read_infix_operator());
    if (lexer_.token().is("=")) throw std::invalid_argument("write == to compare two numbers");
    if (open_brackets_ > 0) lexer_.fail_expecting("an operator or ')'");
    finish_above(bracket_precedence);
    return std::move(parsed_);
  }

 private:
  using enum Expression::Operation;

  // As in UVL's grammar, where all group to the left and ! takes a whole comparison.
  static constexpr int bracket_precedence = 0;
  static constexpr int negation_precedence = 6;
  static constexpr int minus_precedence = 10;
  static constexpr auto infix_operators = std::to_array<InfixOperator>({
      {"<=>", equivalence, 1},
      {"=>", implication, 2},
      {"|", disjunction, 3},
      {"^", parity, 4},
      {"&", conjunction, 5},
      {"<", less, 7},
      {"<=", at_most, 7},
      {"==", equal, 7},
      {"!=", unequal, 7},
      {">=", at_least, 7},
      {">", greater, 7},
      {"+", add, 8},
      {"-", subtract, 8},
      {"*", multiply, 9},
      {"/", divide, 9},
  });

  struct Waiting {
    int precedence;
    Expression::Step step;
  };

  void read_operand() {
    while (true) {
      if (lexer_.skip("(")) {
        waiting_.push_back({bracket_precedence, {name}});
        ++open_brackets_;
      } else if (lexer_.skip("!")) {
        waiting_.push_back({negation_precedence, {negation, 1}});
      } else if (lexer_.skip("-")) {
        waiting_.push_back({minus_precedence, {minus, 1}});
      } else {
        break;
      }
    }
    const Token::Kind kind = lexer_.token().kind;
    if (kind == Token::Kind::string && parsed_.dialect == Dialect::uvl)
      throw std::invalid_argument("constraints on strings are not supported");
    if (kind == Token::Kind::number)
      return parsed_.steps.push_back({number, 0, lexer_.advance().text});
    std::string word = take_name("a name, a number or '('");
    if (kind == Token::Kind::word && lexer_.token().is("(")) return read_aggregate(word);
    parsed_.steps.push_back({name, 0, std::move(word)});
  }

  void read_aggregate(std::string_view function) {
    if (function != "sum" && function != "avg")
      throw std::invalid_argument(
          fmt::format("the function {} is not supported", quote_name(function)));
    lexer_.advance();
    Expression::Step step{function == "sum" ? sum_of_attribute : average_of_attribute, 0,
                          take_name("an attribute")};
    if (lexer_.skip(",")) step.root = std::exchange(step.text, take_name("an attribute"));
    lexer_.expect(")");
    parsed_.steps.push_back(std::move(step));
  }

  std::string take_name(std::string_view what) {
    if (!lexer_.token().is_name()) lexer_.fail_expecting(what);
    return lexer_.advance().text;
  }

  bool read_infix_operator() {
    const auto is_next = [&](const InfixOperator& each) { return lexer_.token().is(each.mark); };
    const auto* const found = std::ranges::find_if(infix_operators, is_next);
    if (found == infix_operators.end()) return false;
    const auto [mark, operation, precedence] = *found;
    finish_above(precedence);
    const bool repeats = !waiting_.empty() && waiting_.back().step.operation == operation;
    if (!waiting_.empty()) refuse_ambiguity(waiting_.back(), *found);
    if (repeats && operation <= parity) {
      ++waiting_.back().step.operands;
    } else {
      finish_above(precedence - 1);
      waiting_.push_back({precedence, {operation, 2}});
    }
    lexer_.advance();
    return true;
  }

  /// Where UVL's grammar and common use disagree, only a file may rely on the grammar.
  void refuse_ambiguity(const Waiting& before, const InfixOperator& next) const {
    if (next.operation >= less && before.step.operation >= less)
      throw std::invalid_argument("comparisons cannot be chained; join them with &");
    if (parsed_.dialect == Dialect::uvl) return;
    if (next.operation == implication && before.step.operation == implication)
      throw std::invalid_argument("a chain of => needs brackets");
    if (next.precedence > negation_precedence && before.step.operation == negation)
      throw std::invalid_argument(
          fmt::format("! before {} needs brackets, as in (!a) {} b or !(a {} b)", next.mark,
                      next.mark, next.mark));
  }

  void finish_above(int precedence) {
    for (; !waiting_.empty() && waiting_.back().precedence > precedence; waiting_.pop_back())
      parsed_.steps.push_back(std::move(waiting_.back().step));
  }

  Lexer& lexer_;
  Expression parsed_;
  std::vector<Waiting> waiting_;
  std::size_t open_brackets_ = 0;
};

}  // namespace

Expression parse_expression(Lexer& lexer) {
  const char* const start = lexer.token_start();
  Expression expression = ExpressionParser(lexer).parse();
  expression.text = excerpt({start, lexer.previous_end()});
  return expression;
}

}  // namespace quadrat::internal
