#include "formats/dimacs/weight_lines.hpp"

#include <fmt/format.h>

#include <string>

#include "core/cancellation.hpp"
#include "formats/printable.hpp"
#include "formats/rational_text.hpp"

namespace quadrat::internal {
namespace {

bool is_probability(const mpq_class& number) { return number >= 0 && number <= 1; }

/// A list with a slip in it must still be told from prose.
bool is_mostly_numbers(Tokens words) {
  std::size_t numbers = 0;
  std::size_t others = 0;
  for (auto word = words.next(); !word.empty(); word = words.next()) {
    ++(looks_like_number(word) ? numbers : others);
  }
  return numbers >= 2 && numbers >= 3 * others;
}

}  // namespace

void WeightLines::read_literal(Tokens words) {
  constexpr std::string_view form = "expected 'c p weight LITERAL WEIGHT 0'";
  const std::int64_t number = words.peek().empty() ? 0 : context_.read_literal(words.next());
  if (number == 0 || words.peek().empty()) context_.fail(form);
  require_kind(Kind::literals);
  if (has_imaginary_part(words)) {
    make_complex();
    return give(Lit::from_dimacs(number), context_.read_complex(words));
  }

  const std::string_view real = words.next();
  const std::string_view second = words.next();
  // GPMC and Quokka-Sharp write the imaginary part as a second number.
  const bool is_pair = words.skip("0") || (!second.empty() && second != "0");
  if (!words.peek().empty() || (is_pair && !looks_like_number(second))) context_.fail(form);
  if (is_pair) make_complex();
  give(Lit::from_dimacs(number), {read_weight(real), is_pair ? read_weight(second) : 0});
}

void WeightLines::read_w_line(Tokens words) {
  const bool is_of_2020 = context_.has_format(DimacsHeader::Format::wcnf);
  read_w_line(words, is_of_2020 ? Kind::literals_of_2020 : Kind::probabilities);
}

void WeightLines::read_w_line(Tokens words, Kind kind) {
  const std::int64_t number = words.peek().empty() ? 0 : context_.read_literal(words.next());
  if (has_imaginary_part(words)) refuse_complex();
  const std::string_view weight = words.next();
  words.skip("0");
  if (number == 0 || weight.empty() || !words.peek().empty()) {
    context_.fail("expected 'w LITERAL WEIGHT'");
  }
  require_kind(kind);
  if (number < 0 && kind == Kind::probabilities) negative_w_line_ = context_.line();
  give(Lit::from_dimacs(number), read_weight(weight));
}

bool WeightLines::read_list(Tokens words) {
  if (!is_mostly_numbers(words)) return false;
  if (has_imaginary_part(words)) refuse_complex();
  require_kind(Kind::literals);

  Var variables = 0;
  for (auto positive = words.next(); !positive.empty(); positive = words.next()) {
    throw_if_cancelled();
    const std::string_view negative = words.next();
    if (negative.empty() && positive == "0") break;
    const mpq_class if_true = read_weight(positive);
    if (negative.empty()) context_.fail("'c weights' needs two weights for each variable");
    const Var var = variables++;
    context_.admit(variables, fmt::format("variable {}", variables));
    give(Lit::positive(var), if_true);
    give(Lit::negative(var), read_weight(negative));
  }
  if (!shortest_list_ || variables < shortest_list_->variables) {
    shortest_list_ = {variables, context_.line()};
  }
  return true;
}

void WeightLines::refuse_complex() const {
  context_.fail("complex weights need lines such as 'c p weight 1 1/2+1/4i 0'");
}

mpq_class WeightLines::read_weight(std::string_view word) {
  return context_.read_rational(word, "a weight such as 0.4, 1.23e+4 or 3/10");
}

void WeightLines::require_kind(Kind kind) {
  if (kind_.value_or(kind) != kind) {
    context_.fail("the file has both 'w' and 'c p weight' lines, or 'c weights'; keep one kind");
  }
  kind_ = kind;
}

void WeightLines::give(Lit lit, const ComplexFraction& weight) {
  const Given& first = given_.try_emplace(lit, Given{weight, context_.line()}).first->second;
  if (first.weight != weight) {
    context_.fail(fmt::format("this weight disagrees with the one on line {}", first.line));
  }
}

ComplexFraction WeightLines::weight_opposite(Lit lit, const Given& given) const {
  if (const auto opposite = given_.find(~lit); opposite != given_.end()) {
    return opposite->second.weight;
  }
  if (kind_ == Kind::literals_of_2020) return 1;
  if (kind_ == Kind::literals_of_opb && given.weight.real >= 1) return 1;
  if (is_complex_) {
    context_.fail_at(given.line,
                     fmt::format("the weights are complex, so {} needs one too", (~lit).dimacs()));
  }
  if (!is_probability(given.weight.real)) {
    context_.fail_at(given.line,
                     fmt::format("the weight of {} is not from 0 to 1, so {} needs one too",
                                 lit.dimacs(), (~lit).dimacs()));
  }
  return mpq_class(1 - given.weight.real);
}

Weights WeightLines::complete() const {
  if (shortest_list_ && shortest_list_->variables < context_.variable_count()) {
    context_.fail_at(shortest_list_->line,
                     fmt::format("'c weights' covers only {} of the {} variables",
                                 shortest_list_->variables, context_.variable_count()));
  }
  Weights weights;
  weights.is_complex = is_complex_;
  if (kind_ == Kind::probabilities) weights.unlisted = mpq_class(1, 2);
  for (const auto& [lit, given] : given_) {
    // Cachet gives the probability -1 to a variable that has no weights.
    if (kind_ == Kind::probabilities && negative_w_line_ == 0 && given.weight.real == -1) {
      weights.set(lit.var(), {1, 1});
      continue;
    }
    ComplexWeights weight{given.weight, weight_opposite(lit, given)};
    if (!lit.is_positive()) std::swap(weight.positive, weight.negative);
    if (lit.is_positive() || !given_.contains(~lit)) weights.set(lit.var(), weight);
  }
  return weights;
}

void WeightLines::warn_of_missing_lines(const Formula& formula) const {
  for (Var place = 0; negative_w_line_ != 0 && place < formula.projected_count(); ++place) {
    const Lit lit = Lit::positive(formula.projected_variable(place));
    if (given_.contains(lit) || given_.contains(~lit)) continue;
    return context_.warn(
        negative_w_line_,
        fmt::format("the literals of a variable with no 'w' line, such as {}, weigh "
                    "1/2 as in WAPS; with 'p wcnf' they would weigh 1",
                    lit.dimacs()));
  }
}

}  // namespace quadrat::internal
