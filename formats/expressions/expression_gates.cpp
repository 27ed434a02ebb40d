#include "formats/expressions/expression_gates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>

#include "formats/expressions/quotient.hpp"
#include "formats/printable.hpp"
#include "formats/quoting.hpp"
#include "formats/rational_text.hpp"
#include "formats/tokens.hpp"
#include "formats/words.hpp"

namespace quadrat::internal {
namespace {

class ExpressionGates {
 public:
  using enum Expression::Operation;

  ExpressionGates(Formula& formula, const NameIndex& names, const NameScope& scope, Dialect dialect)
      : formula_(formula),
        gates_(formula.gates),
        names_(names),
        scope_(scope),
        is_typed_(dialect == Dialect::user) {}

  Lit as_condition(const Expression& expression) { return truth_of(evaluate(expression)); }
  Quotient as_number(const Expression& expression) {
    Value value = evaluate(expression);
    return number_of(value);
  }

 private:
  /// A condition counts as 0 or 1 among numbers. A typed 3 is both: variable 3, or the number.
  struct Value {
    std::optional<Lit> truth;
    std::optional<Quotient> number = {};
    /// The number as it was written, if it stands alone.
    std::string_view text = {};
    bool is_bit_vector = false;
  };

  Value evaluate(const Expression& expression) {
    std::vector<Value> stack;
    for (const Expression::Step& step : expression.steps) {
      Value result = apply(step, std::span(stack).last(step.operands));
      stack.resize(stack.size() - step.operands);
      stack.push_back(std::move(result));
    }
    return std::move(stack.back());
  }

  Value apply(const Expression::Step& step, std::span<Value> operands) {
    switch (step.operation) {
      case name:
        return named(step.text);
      case number:
        return constant(step.text);
      case sum_of_attribute:
      case average_of_attribute:
        return {std::nullopt, aggregate(step)};
      case minus: {
        const std::optional<Lit> truth = is_typed_ ? operands[0].truth : std::nullopt;
        Value negated{truth ? std::optional(~*truth) : truth, number_of(operands[0]),
                      operands[0].text};
        negated.number->negate();
        return negated;
      }
      default:
        if (step.operation <= equivalence) return {connect(step.operation, operands)};
        if (step.operation >= less) {
          refuse_signed_bound(operands[0], operands[1],
                              step.operation == less || step.operation == at_least);
          refuse_signed_bound(operands[1], operands[0],
                              step.operation == greater || step.operation == at_most);
        }
        return calculate(step.operation, number_of(operands[0]), number_of(operands[1]));
    }
  }

  /// Whoever compares so takes the bit-vector for signed, and would get a wrong count.
  static void refuse_signed_bound(const Value& word, const Value& bound, bool tests_below) {
    if (!word.is_bit_vector || !bound.number || !bound.number->is_constant()) return;
    mpq_class value;
    for (const auto& [coefficient, lit] : bound.number->numerator) value += coefficient;
    if (value < 0 || (value == 0 && tests_below))
      throw std::invalid_argument(
          "a bit-vector is an unsigned number here, which is never below 0; give a negative value "
          "in two's complement, and put a signed comparison in the file");
  }

  Lit connect(Expression::Operation operation, std::span<const Value> operands) {
    std::vector<Lit> inputs;
    for (const Value& operand : operands) inputs.push_back(truth_of(operand));
    if (operation == negation) return ~inputs[0];
    if (operation == conjunction) return gates_.all_of(inputs);
    if (operation == disjunction) return gates_.any_of(inputs);
    if (operation == parity) return gates_.parity_of(inputs);
    if (operation == implication) return gates_.implication(inputs[0], inputs[1]);
    return gates_.equivalence(inputs[0], inputs[1]);
  }

  Value calculate(Expression::Operation operation, Quotient left, Quotient right) {
    if (operation == divide) right = reciprocal_of(std::move(right), gates_);
    if (operation == multiply || operation == divide)
      return {std::nullopt, product_of(left, right, gates_)};
    if (operation != add) right.negate();
    Quotient total = sum_of(std::move(left), std::move(right), gates_);
    if (operation < less) return {std::nullopt, std::move(total)};

    if (is_typed_ && total.is_constant())
      throw std::invalid_argument("a comparison has no variable; in a sum, variable 3 is x3");
    const auto has_sign = [&](int least, int most) {
      return sign_within(total, least, most, gates_);
    };
    if (operation == unequal) return {gates_.all_of({total.is_defined, ~has_sign(0, 0)})};
    if (operation == less || operation == at_most)
      return {has_sign(-1, operation == less ? -1 : 0)};
    return {has_sign(operation == greater ? 1 : 0, operation == equal ? 0 : 1)};
  }

  Lit truth_of(const Value& value) const {
    if (value.truth) return *value.truth;
    if (has_numbers() && is_digits(value.text))
      throw std::invalid_argument(fmt::format("there is no variable {}", quote(value.text)));
    throw std::invalid_argument(
        "a number stands where a condition is expected; compare numbers with ==, <= or >=");
  }

  static Quotient number_of(Value& value) {
    return value.number ? std::move(*value.number) : Quotient{{{1, value.truth.value()}}};
  }

  /// Only where the user knows the variables by their numbers.
  std::optional<Lit> numbered(std::string_view digits) const {
    const std::int64_t place = is_digits(digits) ? *parse_integer(digits) : 0;
    if (!has_numbers() || place < 1 || place > formula_.variable_count) return std::nullopt;
    return Lit::from_dimacs(place);
  }
  bool has_numbers() const {
    return is_typed_ && !formula_.is_known_by_names && formula_.discrete_variables.empty();
  }

  Value constant(const std::string& text) const {
    const std::optional<mpq_class> value = parse_rational(text);
    if (!value) throw std::invalid_argument(fmt::format("the number {} is too large", quote(text)));
    const auto var = is_typed_ && formula_.is_known_by_names ? names_.variable(text) : std::nullopt;
    return {var ? Lit::positive(*var) : numbered(text), Quotient{{{*value, Netlist::truth}}}, text};
  }

  Value named(const std::string& own) {
    const std::string text = scope_.full_name(own);
    if (const auto var = names_.variable(text)) return {Lit::positive(*var)};
    const std::size_t dot = text.rfind('.');
    if (formula_.features && dot != std::string::npos) {
      const std::string feature = text.substr(0, dot);
      if (const auto var = names_.variable(feature))
        return {std::nullopt, Quotient{values_of(text.substr(dot + 1), *var, *var + 1)}};
    }
    if (const auto word = names_.find_word(text); word && names_.as_discrete(*word) == nullptr) {
      LinearForm bits;
      for (Var bit = 0; bit < word->width; ++bit)
        bits.emplace_back(mpz_class(1) << bit, Lit::positive(word->first + bit));
      return {std::nullopt, Quotient{std::move(bits)}, {}, true};
    }
    if (const auto value = is_typed_ && !is_digits(own) ? parse_typed_number(own) : std::nullopt)
      return {std::nullopt, Quotient{{{*value, Netlist::truth}}}};
    if (own == "true" || own == "false") return {own == "true" ? Netlist::truth : ~Netlist::truth};
    if (const auto lit = text.starts_with('x') ? numbered(text.substr(1)) : std::nullopt)
      return {lit};
    if (formula_.features && formula_.features->attributes.contains(text))
      throw std::invalid_argument(fmt::format("{0} is an attribute; write sum({1}) or FEATURE.{1}",
                                              quote_name(text), text));
    if (!is_typed_) throw std::invalid_argument(names_.fault_of(text));
    return {gates_.all_of(names_.literals(text))};
  }

  /// Of the features from `first` to before `end`. One that is not selected adds nothing.
  LinearForm values_of(const std::string& attribute, Var first, Var end) const {
    LinearForm form;
    const auto& attributes = formula_.features->attributes;
    if (const auto found = attributes.find(attribute); found != attributes.end()) {
      const auto& values = found->second;
      for (auto entry = values.lower_bound(first); entry != values.end() && entry->first < end;
           ++entry) {
        if (!entry->second) {
          throw std::invalid_argument(fmt::format("the attribute {} of {} is not a number",
                                                  quote_name(attribute),
                                                  feature_text(entry->first)));
        }
        form.emplace_back(*entry->second, Lit::positive(entry->first));
      }
    }
    if (!form.empty()) return form;
    throw std::invalid_argument(
        fmt::format("{} has no attribute {}{}", feature_text(first), quote_name(attribute),
                    end > first + 1 ? ", nor has any feature below it" : ""));
  }

  std::string feature_text(Var var) const { return quote_name(names_.name(var)); }

  Quotient aggregate(const Expression::Step& step) {
    if (!formula_.features)
      throw std::invalid_argument("sum and avg need a feature model's attributes");
    const std::vector<Var>& ends = formula_.features->subtree_ends;
    const std::string* const named = scope_.feature_in(step);
    const auto root = named != nullptr ? names_.variable(scope_.full_name(*named)) : 0;
    if (!root || *root >= ends.size())
      throw std::invalid_argument("no feature is named " + quote_name(step.root));
    Quotient total{values_of(step.text, *root, ends[*root])};
    // Their instances count instead.
    std::erase_if(total.numerator, [&](const auto& term) {
      return std::ranges::binary_search(formula_.features->repeated, term.second.var());
    });
    if (step.operation == sum_of_attribute) return total;
    Quotient count = total;
    for (auto& [coefficient, lit] : count.numerator) coefficient = 1;
    Quotient divisor = reciprocal_of(std::move(count), gates_);
    divisor.numerator = std::move(total.numerator);
    return divisor;
  }

  const Formula& formula_;
  Netlist& gates_;
  const NameIndex& names_;
  const NameScope& scope_;
  bool is_typed_;
};

Expression parse_typed(std::string_view text) {
  Lexer lexer(text, Dialect::user);
  lexer.advance();
  Expression expression = parse_expression(lexer);
  if (lexer.token().kind != Token::Kind::end)
    lexer.fail_expecting("an operator such as &, | or =>");
  return expression;
}

}  // namespace

const std::string* NameScope::feature_in(const Expression::Step& step) const {
  using enum Expression::Operation;
  if (step.operation == name) return &step.text;
  if (step.operation != sum_of_attribute && step.operation != average_of_attribute) return nullptr;
  return !step.root.empty() ? &step.root : !root.empty() ? &root : nullptr;
}

Lit gates_of(const Expression& expression, Formula& formula, const NameIndex& names,
             const NameScope& scope) {
  return ExpressionGates(formula, names, scope, expression.dialect).as_condition(expression);
}

void require_expression(std::string_view text, Formula& formula) {
  try {
    const Expression expression = parse_typed(text);
    formula.require(gates_of(expression, formula, NameIndex(formula)), {0, expression.text});
  } catch (const std::invalid_argument& fault) {
    for (const auto& [var, name] : formula.names) {
      const std::size_t start = text.find(name);
      const bool is_bare = start != std::string_view::npos && !text.substr(0, start).ends_with('"');
      if (is_bare &&
          (name.find_first_of(" +-*/<>!&^|~(),") != std::string::npos || name.ends_with('.'))) {
        throw std::invalid_argument(
            fmt::format("{}; a name with signs or spaces needs double quotes, as in {}",
                        fault.what(), in_quotes(name)));
      }
    }
    const auto holds = [&](std::string_view part) { return text.find(part) != std::string::npos; };
    if (formula.discrete_variables.empty() || !(holds("==") || holds("!=") || holds(" = "))) throw;
    throw std::invalid_argument(fmt::format(
        "{0}; a variable's value is written as in {1}, and ruled out as in !{1}", fault.what(),
        NameIndex(formula).word(formula.discrete_variables.front().first)));
  }
}

LinearForm linear_form_of(std::string_view text, Formula& formula) {
  const std::string name = clean_name(text);
  const bool is_attribute = formula.features && formula.features->attributes.contains(name);
  const Expression expression =
      is_attribute
          ? Expression{{{Expression::Operation::sum_of_attribute, 0, name}}, Dialect::user, 0}
          : parse_typed(text);
  Quotient number =
      ExpressionGates(formula, NameIndex(formula), {}, Dialect::user).as_number(expression);
  if (number.denominator || number.is_defined != Netlist::truth)
    throw std::invalid_argument("an objective may divide only by a constant other than 0");
  if (number.is_constant())
    throw std::invalid_argument("the objective has no variable; in a sum, variable 3 is x3");
  return std::move(number.numerator);
}

}  // namespace quadrat::internal
