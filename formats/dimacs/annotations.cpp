#include "formats/dimacs/annotations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "formats/names.hpp"
#include "formats/printable.hpp"
#include "formats/quoting.hpp"
#include "formats/rational_text.hpp"

namespace quadrat::internal {
namespace {

bool is_one_word(std::string_view text) { return Tokens(text).next() == text; }

/// A clause that has been made a comment is such a list.
bool is_list_of_numbers(std::string_view text) {
  if (is_one_word(text)) return text == "0";
  Tokens words(text);
  while (parse_integer(words.peek())) words.next();
  return words.peek().empty();
}

}  // namespace

std::string name_line(Var var, const std::string& name) {
  const bool is_plain =
      Tokens(name).rest() == name && !is_list_of_numbers(name) && without_quotes(name) == name;
  return fmt::format("c {} {}\n", var + 1, is_plain ? name : in_quotes(name));
}

void Annotations::read_comment(const Tokens& line) {
  read_name(line);
  Tokens words = line;
  if (words.skip("ind")) return read_ind(words);
  const std::string_view first = words.next();
  const std::int64_t number = parse_integer(words.next()).value_or(-1);
  if (number >= 0 && parse_integer(first) && context_.line() == after_open_projection_) {
    context_.warn_of_skipped_line(
        "this may go on with the projection, but lacks its keyword, so it is taken as a comment");
  } else if (number > 0 && !parse_integer(first) && words.peek().empty()) {
    ++names_first_;
    highest_named_first_ = std::max(highest_named_first_, number);
  }

  words = line;
  if (words.skip("p")) return read_p_comment(words);
  if (words.skip("t")) return read_type(words);
  if (words.skip("weights")) {
    if (!keeps_weights_ || weight_lines_.read_list(words)) return;
  } else if (words.skip("must") && (words.skip("multiply") || words.skip("mutiply")) &&
             words.skip("by")) {
    return read_multiplier(words);
  }
  warn_if_nearly_read(line.rest());
}

void Annotations::warn_if_nearly_read(std::string_view comment) {
  constexpr std::string_view of_lists =
      " ind indep independent independentsupport optshow poptshow pshow show proj project "
      "projected projection sampling samplingset pv r vp pweight w weight weights ";
  constexpr std::string_view of_factors =
      " multiply multiplyby mutiply mutiplyby mustmultiply mustmultiplyby mustmutiply "
      "mustmutiplyby ";
  // What comes before the first number, if that is not part of a name such as w[1].
  const std::string_view start = comment.substr(0, comment.find_first_of("0123456789"));
  const std::size_t last = start.find_last_not_of("+-.([{");
  if (last == std::string_view::npos || start.find_first_of(" \t:=", last) != last) return;
  std::string keyword;
  for (const char each : start) {
    if (lower_case(each) >= 'a' && lower_case(each) <= 'z') keyword += lower_case(each);
  }
  Tokens words(comment.substr(start.size()));
  const std::string_view first = words.next();
  const bool is_list =
      first.find_first_of(",;") < first.size() - 1 || looks_like_number(words.peek());
  const bool is_factor = !first.empty() && (words.peek().empty() || words.peek() == "0");
  if ((is_list && is_listed(keyword, of_lists)) || (is_factor && is_listed(keyword, of_factors))) {
    context_.warn_of_skipped_line(
        "this looks like weights, a projection or a multiplier, but in no known form, so it is "
        "taken as a comment");
  }
}

// Any such line may be prose, so none is a fault.
void Annotations::read_name(Tokens words) {
  std::string_view number = words.next();
  if (number.ends_with('$')) number.remove_suffix(1);  // Some tools mark a helper variable so.
  const std::int64_t variable = is_digits(number) ? *parse_integer(number) : 0;
  if (variable < 1 || variable > max_variable_count) return;

  std::string name = clean_name(without_quotes(words.rest()));
  if (name.empty() || is_list_of_numbers(words.rest())) return;
  std::string& known = names_.try_emplace(names_.end(), static_cast<Var>(variable - 1))->second;
  // Of two, a phrase is the likelier to be prose.
  if (known.empty() || (!is_one_word(known) && is_one_word(name))) known = std::move(name);
}

void Annotations::read_ind(Tokens words) {
  const std::optional<std::int64_t> first = parse_integer(words.peek());
  if (!first) {
    context_.warn_of_skipped_line("no variables follow 'c ind', so the line is taken as a comment");
  } else if (*first == 0 || words.rest() != words.peek()) {
    read_projection(words);
  } else {
    read_variables(words, lone_ind_);
    lone_ind_line_ = context_.line();
  }
}

void Annotations::read_p_comment(Tokens words) {
  const std::string_view keyword = words.peek();
  if (words.skip("show")) return read_projection(words);
  if (words.skip("weight")) {
    if (keeps_weights_) weight_lines_.read_literal(words);
  } else if (words.skip("optshow") && parse_integer(words.peek())) {
    read_variables(words, defined_);
    defined_line_ = context_.line();
  } else if (words.skip("complex") && parse_integer(words.peek())) {
    weight_lines_.make_complex();
    if (keeps_weights_) weight_lines_.read_literal(words);
  } else if (!keyword.empty()) {
    context_.warn_of_skipped_line(fmt::format(
        "{} is not known after 'c p', so the line is taken as a comment", quote(keyword)));
  }
}

void Annotations::read_w_line(Tokens words) {
  if (first_w_line_ == 0) first_w_line_ = context_.line();
  if (keeps_weights_) weight_lines_.read_w_line(words);
}

void Annotations::read_opb_weight(Tokens words) {
  if (keeps_weights_) weight_lines_.read_opb_line(words);
}

void Annotations::read_type(Tokens words) {
  const auto claim = [&](bool projected, bool weighted) {
    (projected ? is_projected_.yes : is_projected_.no) = context_.line();
    (weighted ? is_weighted_.yes : is_weighted_.no) = context_.line();
  };
  if (words.skip("mc")) return claim(false, false);
  if (words.skip("pmc")) return claim(true, false);
  if (words.skip("wmc")) return claim(false, true);
  if (words.skip("pwmc") || words.skip("wpmc")) return claim(true, true);
  if (words.skip("amc-complex")) {
    is_weighted_.yes = context_.line();
    return weight_lines_.make_complex();
  }
  // A type is a single word. Anything else is prose, or the number of a variable called t.
  const std::string_view type = words.next();
  if (!type.empty() && !is_digits(type) && words.next().empty()) {
    context_.fail(fmt::format(
        "the problem type {} is not supported; expected mc, pmc, wmc, pwmc or amc-complex",
        quote(type)));
  }
}

void Annotations::read_projection(Tokens words) {
  read_variables(words, projection_ ? *projection_ : projection_.emplace());
}

void Annotations::read_variables(Tokens words, std::vector<Var>& variables) {
  for (auto word = words.next(); !word.empty(); word = words.next()) {
    const std::int64_t number = context_.read_literal(word);
    if (number < 0) {
      context_.fail(fmt::format("a projection lists variables, but {} is negative", number));
    }
    if (number > 0) variables.push_back(Lit::from_dimacs(number).var());
    after_open_projection_ = number > 0 ? context_.line() + 1 : 0;
  }
}

void Annotations::read_multiplier(Tokens words) {
  constexpr std::string_view form =
      "'c MUST MULTIPLY BY N 0', where N is a number such as 12, 2**70, 3/8 or 0.375";
  if (has_imaginary_part(words)) {
    if (!keeps_weights_)
      return context_.warn_of_skipped_line("this multiplier is a weight, so it is ignored");
    weight_lines_.make_complex();
    has_complex_multiplier_ = true;
    return set_multiplier(context_.read_complex(words));
  }
  const std::string_view word = words.next();
  words.skip("0");
  if (!words.next().empty()) context_.fail(fmt::format("expected {}", form));

  mpq_class multiplier;
  if (word.starts_with("2**") && is_digits(word.substr(3))) {
    const std::int64_t exponent = *parse_integer(word.substr(3));
    if (exponent > max_variable_count) {
      context_.fail(fmt::format("the multiplier is above the limit of 2**{}", max_variable_count));
    }
    multiplier = mpz_class(1) << exponent;
  } else {
    multiplier = context_.read_rational(word, form);
  }
  set_multiplier(std::move(multiplier));
}

void Annotations::set_multiplier(ComplexFraction multiplier) {
  if (multiplier_line_ != 0 && multiplier != multiplier_) {
    context_.fail(
        fmt::format("this multiplier disagrees with the one on line {}", multiplier_line_));
  }
  multiplier_ = std::move(multiplier);
  multiplier_line_ = context_.line();
}

void Annotations::apply_to(Formula& formula) && {
  apply_header();
  apply_weights(formula);
  apply_lone_ind();
  apply_projection(formula);
  weight_lines_.warn_of_missing_lines(formula);
  names_.erase(names_.lower_bound(formula.variable_count), names_.end());
  formula.names = std::move(names_);
}

void Annotations::apply_header() {
  const std::size_t line = context_.header() ? context_.header()->line : 0;
  if (context_.has_format(DimacsHeader::Format::pcnf) ||
      (line != 0 && context_.header()->projected)) {
    is_projected_.yes = line;
  }
  if (!context_.has_format(DimacsHeader::Format::wcnf)) return;
  if (first_w_line_ == 0) {
    context_.fail_at(line, "'p wcnf' without 'w' lines is MaxSAT's format, which is not supported");
  }
  if (first_w_line_ < line) context_.fail_at(first_w_line_, "'w' lines must follow 'p wcnf'");
}

void Annotations::apply_weights(Formula& formula) {
  const bool multiplier_is_weight = has_complex_multiplier_ || !is_natural(multiplier_.real);
  if (multiplier_is_weight && !keeps_weights_) {
    return context_.warn(multiplier_line_, "this multiplier is a weight, so it is ignored");
  }
  formula.multiplier = std::move(multiplier_.real);
  if (!keeps_weights_) return;

  const bool has_weights = multiplier_is_weight || !weight_lines_.empty();
  if (has_weights || is_weighted_.yes != 0) formula.weights = weight_lines_.complete();
  if (formula.weights) formula.weights->imaginary_multiplier = multiplier_.imaginary;
  if (has_weights && is_weighted_.no != 0) {
    context_.warn(is_weighted_.no,
                  "this type has no weights, but the file gives some, which are used");
  } else if (!has_weights && is_weighted_.yes != 0 && formula.variable_count > 0) {
    context_.warn(is_weighted_.yes,
                  "this type has weights, but the file gives none, so every literal weighs 1");
  }
}

void Annotations::apply_lone_ind() {
  if (lone_ind_.size() == 1 && names_first_ > 0) {
    const std::int64_t highest = std::max<std::int64_t>(highest_named_first_, lone_ind_[0] + 1);
    const bool fills_the_gap = names_first_ >= 2 && names_first_ + 1 == highest;
    context_.warn(lone_ind_line_,
                  fills_the_gap ? "among lines that name variables, this is taken as a name too; "
                                  "end it with 0 if it is the projection"
                                : "this may be a name, but is taken as the projection; end it "
                                  "with 0 if it is, and otherwise rename the variable");
    if (fills_the_gap) return;
  }
  for (const Var var : lone_ind_)
    (projection_ ? *projection_ : projection_.emplace()).push_back(var);
}

void Annotations::apply_projection(Formula& formula) {
  if (!projection_) {
    if (const std::size_t line = std::max(is_projected_.yes, defined_line_); line != 0) {
      context_.warn(line, "no 'c p show' line gives the projection, so all variables count");
    }
    return;
  }
  // A defined variable adds no solutions, so only its weights are a reason to count it.
  for (const Var var : defined_) {
    const bool has_line = formula.weights && formula.weights->listed.contains(var);
    if (has_line && !formula.weights->is_neutral(var)) projection_->push_back(var);
  }
  std::ranges::sort(*projection_);
  projection_->erase(std::unique(projection_->begin(), projection_->end()), projection_->end());
  if (const auto& header = context_.header();
      header && header->projected.value_or(projection_->size()) != projection_->size()) {
    context_.warn(header->line,
                  fmt::format("the header declares {} projected variables, but the file has {}",
                              *header->projected, projection_->size()));
  }
  if (is_projected_.no != 0 && projection_->size() < formula.variable_count) {
    context_.warn(is_projected_.no,
                  "this type has no projection, but the file gives one, which is used");
  }
  formula.projection = std::move(projection_);
}

}  // namespace quadrat::internal
