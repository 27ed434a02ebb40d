#include "core/dimacs_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <utility>

#include "core/printable.hpp"
#include "core/text_file.hpp"
#include "core/tokens.hpp"
#include "core/weight_lines.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

// A little more than 2^max_variable_count has.
constexpr std::size_t max_multiplier_digits = 16'000'000;

class Reader {
 public:
  Reader(const std::string& name, Weighting weighting)
      : name_(name), weighting_(weighting), weight_lines_(name) {}

  /// The last line must have its line end.
  void read_lines(std::string_view lines) {
    while (!lines.empty()) {
      ++line_;
      if (closed_ || !read_plain_literals(lines)) {
        read_line(Tokens(take_line(lines)));
      } else if (lines.front() == '\n') {
        lines.remove_prefix(1);
      } else {
        read_literals(Tokens(take_line(lines)));
      }
    }
  }

  DimacsFile result() && {
    finish();
    return {std::move(formula_), std::move(warnings_)};
  }

 private:
  struct Header {
    std::int64_t variables;
    std::int64_t clauses;
    std::size_t line;
  };

  void read_line(Tokens tokens) {
    const std::string_view first = tokens.peek();
    if (first.empty()) return;
    if (first[0] == 'c' || first[0] == 'C') {
      if (tokens.skip("c")) read_comment(tokens);
    } else if (closed_) {
      tokens.skip("0");
      if (!tokens.next().empty()) fail("text follows the closing '%' line; remove one of the two");
    } else if (first[0] == 'x' || first[0] == 'X') {
      require_clause_ended();
      tokens.skip_character();
      clause_is_xor_ = true;
      clause_line_ = line_;
      read_literals(tokens);
    } else if (first[0] > '9' || first[0] == '%') {
      read_keyword_line(tokens);
    } else {
      read_literals(tokens);
    }
  }

  void read_keyword_line(Tokens tokens) {
    if (tokens.skip("p")) {
      read_header(tokens);
    } else if (tokens.skip("w")) {
      if (weighting_ == Weighting::keep) read_probability(tokens);
    } else if (tokens.skip("%")) {
      closed_ = true;
    } else if (tokens.skip("a") || tokens.skip("e") || tokens.skip("r")) {
      fail("quantifier lines are not supported; state a projection with 'c p show ... 0'");
    } else {
      read_literals(tokens);
    }
  }

  void read_header(Tokens tokens) {
    if (!tokens.skip("cnf")) {
      fail(fmt::format("the format {} is not supported; expected 'p cnf VARIABLES CLAUSES'",
                       quote(tokens.peek())));
    }
    const auto variables = parse_integer(tokens.next());
    const auto clauses = parse_integer(tokens.next());
    if (parse_integer(tokens.peek())) tokens.next();
    if (variables.value_or(-1) < 0 || clauses.value_or(-1) < 0 || !tokens.next().empty()) {
      fail("expected 'p cnf VARIABLES CLAUSES', with two numbers that are not negative");
    }
    const Header header{variables.value_or(0), clauses.value_or(0), line_};
    if (header.variables > max_variable_count) {
      fail(fmt::format("the header declares more than the limit of {} variables",
                       max_variable_count));
    }
    if (header_ && (header_->variables != header.variables || header_->clauses != header.clauses)) {
      fail(fmt::format("this header disagrees with the one on line {}", header_->line));
    }
    if (highest_ > header.variables) fail_above(header, std::to_string(highest_), highest_line_);
    if (!header_) header_ = header;
  }

  void read_comment(Tokens tokens) {
    if (tokens.skip("ind")) {
      constexpr std::size_t max_warnings = 10;
      if (parse_integer(tokens.peek())) {
        read_projection(tokens);
      } else if (warnings_.size() < max_warnings) {
        warn(line_, "no variables follow 'c ind', so the line is taken as a comment");
      }
    } else if (tokens.skip("p")) {
      if (tokens.skip("show")) {
        read_projection(tokens);
      } else if (tokens.skip("weight") && weighting_ == Weighting::keep) {
        read_weight(tokens);
      }
    } else if (tokens.skip("t")) {
      read_type(tokens);
    } else if (tokens.skip("must") && (tokens.skip("multiply") || tokens.skip("mutiply")) &&
               tokens.skip("by")) {
      read_multiplier(tokens);
    }
  }

  void read_type(Tokens tokens) {
    if (tokens.skip("pmc")) {
      projected_type_line_ = line_;
    } else if (tokens.skip("pwmc") || tokens.skip("wpmc")) {
      projected_type_line_ = line_;
      has_weighted_type_ = true;
    } else if (tokens.skip("wmc")) {
      has_weighted_type_ = true;
      unprojected_type_line_ = line_;
    } else if (tokens.skip("mc")) {
      unprojected_type_line_ = line_;
    } else {
      // A type is a single word; more than that is prose which happens to begin with "t".
      const std::string_view type = tokens.next();
      if (!type.empty() && tokens.next().empty()) {
        fail(fmt::format("the problem type {} is not supported; expected mc, pmc, wmc or pwmc",
                         quote(type)));
      }
    }
  }

  void read_projection(Tokens tokens) {
    std::vector<Var>& projection =
        formula_.projection ? *formula_.projection : formula_.projection.emplace();
    for (auto word = tokens.next(); !word.empty(); word = tokens.next()) {
      const std::int64_t number = read_number(word);
      if (number < 0) fail(fmt::format("a projection lists variables, but {} is negative", number));
      if (number > 0) projection.push_back(Lit::from_dimacs(number).var());
    }
  }

  void read_multiplier(Tokens tokens) {
    std::string_view word = tokens.next();
    const bool is_power = word.starts_with("2**");
    if (is_power) word.remove_prefix(3);
    tokens.skip("0");
    if (!is_digits(word) || !tokens.next().empty()) {
      fail("expected 'c MUST MULTIPLY BY N 0', with N a whole number or 2**K");
    }
    if (word.size() > max_multiplier_digits) {
      fail(fmt::format("the multiplier is above the limit of {} digits", max_multiplier_digits));
    }
    const mpz_class number(std::string(word), 10);
    if (is_power && number > max_variable_count) {
      fail(fmt::format("the multiplier is above the limit of 2**{}", max_variable_count));
    }
    const mpz_class multiplier = is_power ? mpz_class(1) << number.get_ui() : number;
    if (multiplier_line_ != 0 && multiplier != formula_.multiplier) {
      fail(fmt::format("this multiplier disagrees with the one on line {}", multiplier_line_));
    }
    formula_.multiplier = multiplier;
    multiplier_line_ = line_;
  }

  void read_weight(Tokens tokens) {
    const auto [lit, weight] = read_weighted_literal(tokens, "c p weight LITERAL WEIGHT 0");
    weight_lines_.add_literal(lit, weight, line_);
  }

  void read_probability(Tokens tokens) {
    const auto [lit, probability] = read_weighted_literal(tokens, "w VARIABLE PROBABILITY");
    if (!lit.is_positive()) fail("a 'w' line names a variable; weigh literals with 'c p weight'");
    weight_lines_.add_probability(lit.var(), probability, line_);
  }

  std::pair<Lit, std::string_view> read_weighted_literal(Tokens tokens, std::string_view form) {
    const std::int64_t number = tokens.peek().empty() ? 0 : read_number(tokens.next());
    const std::string_view weight = tokens.next();
    tokens.skip("0");
    if (number == 0 || weight.empty() || !tokens.next().empty()) {
      fail(fmt::format("expected '{}'", form));
    }
    return {Lit::from_dimacs(number), weight};
  }

  /// Nearly all of a file goes this quick way. It cuts off the numbers that are written plainly,
  /// and says whether there were any. The line end is what stops its loops.
  bool read_plain_literals(std::string_view& text) {
    constexpr std::ptrdiff_t max_digits = 9;
    const char* next = text.data();
    bool has_read = false;
    for (;; has_read = true) {
      while (*next == ' ' || *next == '\t') ++next;
      const bool is_negative = *next == '-';
      const char* const digits = next + (is_negative ? 1 : 0);
      const char* end = digits;
      std::uint32_t variable = 0;
      for (; *end >= '0' && *end <= '9'; ++end) variable = 10 * variable + (*end - '0');
      const bool is_whole_word = *end == ' ' || *end == '\n' || *end == '\r' || *end == '\t';
      if (end == digits || end - digits > max_digits || !is_whole_word) break;
      if (variable > highest_) note_highest(variable, {next, end});
      count_number();
      add_to_clause(variable, is_negative);
      next = end;
    }
    text.remove_prefix(next - text.data());
    return has_read;
  }

  void read_literals(Tokens tokens) {
    for (auto word = tokens.next(); !word.empty(); word = tokens.next()) {
      const std::int64_t number = read_number(word);
      add_to_clause(static_cast<Var>(std::abs(number)), number < 0);
    }
  }

  /// The variable is in the file's numbering, where 0 ends the clause.
  void add_to_clause(Var variable, bool is_negative) {
    if (variable != 0) {
      clause_.push_back(Lit::of(variable - 1, !is_negative));
      clause_line_ = line_;
    } else {
      (clause_is_xor_ ? formula_.xors : formula_.clauses).add(clause_);
      clause_.clear();
      clause_is_xor_ = false;
    }
  }

  /// Zero, or a literal of a variable within range.
  std::int64_t read_number(std::string_view word) {
    const auto number = parse_integer(word);
    if (!number) fail(fmt::format("expected an integer, but found {}", quote(word)));
    if (std::abs(*number) > highest_) note_highest(std::abs(*number), word);
    count_number();
    return *number;
  }

  void count_number() {
    if (++numbers_read_ > max_literal_count) fail_above_literal_limit();
  }

  void note_highest(std::int64_t variable, std::string_view word) {
    if (header_ && variable > header_->variables) fail_above(*header_, word, line_);
    if (variable > max_variable_count) {
      fail(fmt::format("{} is above the limit of {} variables", quote(word), max_variable_count));
    }
    highest_ = variable;
    highest_line_ = line_;
  }

  void require_clause_ended() const {
    if (!clause_.empty() || clause_is_xor_) {
      fail_at(clause_line_, "the clause does not end with 0; is the file cut off?");
    }
  }

  void finish() {
    require_clause_ended();
    const std::int64_t clause_count = formula_.clauses.size() + formula_.xors.size();
    if (!header_ && clause_count == 0) {
      fail_at(std::max<std::size_t>(line_, 1), "the file is empty: no 'p cnf' line and no clause");
    }
    formula_.variable_count = static_cast<Var>(header_ ? header_->variables : highest_);
    if (!header_) {
      warn(1, fmt::format("no 'p cnf' line, so the variables are taken to be 1 to {}", highest_));
    } else if (header_->clauses != clause_count) {
      warn(header_->line, fmt::format("the header declares {} clauses, but the file has {}",
                                      header_->clauses, clause_count));
    }
    if (auto& projection = formula_.projection) {
      std::ranges::sort(*projection);
      projection->erase(std::unique(projection->begin(), projection->end()), projection->end());
      if (unprojected_type_line_ != 0 && projection->size() < formula_.variable_count) {
        warn(unprojected_type_line_,
             "this type has no projection, but the file gives one, which is used");
      }
    } else if (projected_type_line_ != 0) {
      warn(projected_type_line_, "no 'c p show' line gives the projection, so all variables count");
    }
    if (weighting_ == Weighting::keep && (has_weighted_type_ || !weight_lines_.empty())) {
      formula_.weights = weight_lines_.complete();
    }
  }

  void warn(std::size_t line, const std::string& message) {
    warnings_.push_back(fmt::format("{}:{}: warning: {}", name_, line, message));
  }
  [[noreturn]] void fail_at(std::size_t line, const std::string& message) const {
    throw FileError(fmt::format("{}:{}: {}", name_, line, message));
  }
  [[noreturn]] void fail(const std::string& message) const { fail_at(line_, message); }
  [[noreturn]] void fail_above_literal_limit() const {
    fail(fmt::format("the formula is above the limit of {} literals", max_literal_count));
  }
  [[noreturn]] void fail_above(const Header& header, std::string_view word,
                               std::size_t line) const {
    fail_at(line, fmt::format("{} is beyond the {} variables declared on line {}", quote(word),
                              header.variables, header.line));
  }

  std::string name_;
  Weighting weighting_;
  WeightLines weight_lines_;
  Formula formula_;
  std::vector<std::string> warnings_;

  std::size_t line_ = 0;
  std::optional<Header> header_;
  std::int64_t highest_ = 0;
  std::size_t highest_line_ = 0;
  std::size_t projected_type_line_ = 0;
  std::size_t unprojected_type_line_ = 0;
  bool has_weighted_type_ = false;
  std::size_t multiplier_line_ = 0;
  std::size_t numbers_read_ = 0;
  /// SATLIB ends its files with a line "%" and a line "0", which is no empty clause.
  bool closed_ = false;

  std::vector<Lit> clause_;
  bool clause_is_xor_ = false;
  std::size_t clause_line_ = 0;
};

}  // namespace

DimacsFile read_dimacs(std::unique_ptr<ByteSource> source, Weighting weighting) {
  Reader reader(source->name(), weighting);
  read_text(std::move(source), [&](std::string_view lines) { reader.read_lines(lines); });
  return std::move(reader).result();
}

}  // namespace quadrat::internal
