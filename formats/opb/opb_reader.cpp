#include "formats/opb/opb_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>

#include "formats/bytes/text_file.hpp"
#include "formats/dimacs/annotations.hpp"
#include "formats/names.hpp"
#include "formats/printable.hpp"
#include "formats/rational_text.hpp"

namespace quadrat::internal {
namespace {

// Each variable gets a name, which takes far more memory than it does in DIMACS.
constexpr std::int64_t most_opb_variables = 5'000'000;

/// Of the sign, number, literal or other mark that a word starts with.
std::size_t opb_token_length(std::string_view word) {
  if (word.starts_with(">=") || word.starts_with("<=") || word.starts_with("!=") ||
      word.starts_with("=="))
    return 2;
  constexpr std::string_view marks = "+-<>=;*!";
  if (marks.find(word.front()) != std::string_view::npos) return 1;
  const bool is_number = word.front() >= '0' && word.front() <= '9';
  const std::size_t end =
      std::min(word.find_first_of(is_number ? "+-<>=;*!x~" : marks), word.size());
  return std::min(end, std::min(word.find(':'), word.size()) + 1);
}

class OpbReader {
 public:
  OpbReader(const std::string& name, Weighting weighting)
      : context_(name), annotations_(context_, weighting) {}

  void read_lines(std::string_view lines) {
    while (!lines.empty()) {
      context_.begin_line();
      Tokens words(take_line(lines));
      try {
        read_line(words);
      } catch (const std::invalid_argument& limit) {
        context_.fail(limit.what());
      }
    }
  }

  FormulaFile result() && {
    if (statement_.line != 0)
      context_.fail_at(statement_.line,
                       "the constraint does not end with ';'; is the file cut off?");
    const std::optional<DimacsHeader>& header = context_.header();
    if (!header && context_.variable_count() == 0)
      context_.fail_at(1, "the file is empty: no '#variable=' line and no constraint");
    formula_.variable_count = context_.variable_count();
    if (formula_.variable_count > most_opb_variables)
      context_.fail_at(
          header ? header->line : 1,
          fmt::format("the file is above the limit of {} variables", most_opb_variables));
    if (!header) {
      context_.warn(1,
                    fmt::format("no '#variable=' line, so the variables are taken to be x1 to x{}",
                                formula_.variable_count));
    } else if (header->clauses >= 0 && header->clauses != constraints_) {
      context_.warn(header->line,
                    fmt::format("the header declares {} constraints, but the file has {}",
                                header->clauses, constraints_));
    }
    std::move(annotations_).apply_to(formula_);
    for (Var var = 0; var < formula_.variable_count; ++var)
      formula_.names.emplace_hint(formula_.names.end(), var, fmt::format("x{}", var + 1));
    formula_.is_known_by_names = true;
    return {std::move(formula_), context_.take_warnings()};
  }

 private:
  /// What has been read since the last semicolon.
  struct Pending {
    std::size_t line = 0;
    std::string text = {};
    bool is_objective = false;
    std::vector<Netlist::Term> terms = {};
    std::string relation = {};
    /// The present term, or after the relation the bound.
    int sign = 0;
    std::optional<mpz_class> number = {};
    std::vector<Lit> factors = {};
  };

  void read_line(Tokens words) {
    if (words.peek().starts_with('*')) {
      words.skip_characters(1);
      return read_comment(words);
    }
    for (auto word = words.next(); !word.empty(); word = words.next()) {
      quote_in_statement(" ");
      while (!word.empty()) {
        // A remark may follow a constraint.
        if (statement_.line == 0 && word.starts_with('*')) return;
        const std::string_view token = word.substr(0, opb_token_length(word));
        word.remove_prefix(token.size());
        quote_in_statement(token);
        read_token(token);
      }
    }
  }

  void quote_in_statement(std::string_view text) {
    if (statement_.text.size() <= 2 * longest_excerpt) statement_.text += text;
  }

  void read_comment(Tokens words) {
    const std::string_view text = words.rest();
    if (text.starts_with("#variable")) return read_header(text);
    words.skip("c");
    const bool has_p = words.skip("p");
    const std::string_view keyword = words.next();
    if (looks_like_literal(words.peek())) {
      const std::string numbers = without_x(words.rest());
      if (keyword == (has_p ? "weight" : "w")) return annotations_.read_opb_weight(Tokens(numbers));
      if (keyword == (has_p ? "show" : "ind")) return annotations_.read_projection(Tokens(numbers));
      if (keyword == "xor") context_.fail("LinPB's XOR constraints are not supported");
    }
    annotations_.warn_if_nearly_read(text);
  }

  static bool looks_like_literal(std::string_view word) {
    return parse_integer(without_x(word)).has_value();
  }

  /// Writes ~x3 as -3.
  static std::string without_x(std::string_view text) {
    std::string plain(text);
    std::erase(plain, 'x');
    std::ranges::replace(plain, '~', '-');
    return plain;
  }

  void read_header(std::string_view text) {
    const auto number_after = [&](std::string_view key) -> std::int64_t {
      const std::size_t place = text.find(key);
      if (place == std::string_view::npos) return -1;
      const std::size_t digits = text.find_first_not_of("= \t", place + key.size());
      return parse_integer(Tokens(text.substr(std::min(digits, text.size()))).next()).value_or(-1);
    };
    const std::int64_t variables = number_after("#variable");
    if (variables < 0) context_.fail("expected '* #variable= N #constraint= M'");
    context_.set_header(
        {DimacsHeader::Format::cnf, variables, number_after("#constraint"), context_.line(), {}});
  }

  void read_token(std::string_view token) {
    const bool is_first = statement_.line == 0;
    if (is_first) statement_.line = context_.line();
    if (token == ";") return end_statement();
    // VeriPB's label of a constraint.
    if (is_first && token.starts_with('@')) return;
    if (is_first && (token == "min:" || token == "max:")) return begin_objective(token == "max:");
    if (token == "soft:" || token.starts_with('['))
      context_.fail("WBO's soft constraints are not supported");
    const bool has_relation = !statement_.relation.empty();
    if (is_listed(token, " >= <= = == > < != ") && !has_relation && !statement_.is_objective) {
      end_term();
      statement_.relation = token;
    } else if (token == "+" || token == "-") {
      if (!has_relation && (statement_.number || !statement_.factors.empty())) end_term();
      if (statement_.number) fail_at(token);
      statement_.sign = (token == "-") != (statement_.sign < 0) ? -1 : 1;
    } else if (is_digits(token)) {
      if (!statement_.factors.empty()) end_term();
      if (statement_.number) fail_at(token);
      statement_.number = mpz_class(std::string(token), 10);
    } else if (has_relation) {
      fail_at(token);
    } else if (token != "*" || (!statement_.number && statement_.factors.empty())) {
      statement_.factors.push_back(literal_of(token));
    }
  }

  void begin_objective(bool is_maximised) {
    if (formula_.objective) context_.fail("this is a second objective");
    formula_.objective = {{}, is_maximised};
    statement_.is_objective = true;
  }

  Lit literal_of(std::string_view token) {
    const bool is_negated = token.starts_with('~');
    const std::string_view name = token.substr(is_negated ? 1 : 0);
    if (!name.starts_with('x') || !is_digits(name.substr(1))) fail_at(token);
    const std::int64_t number = *parse_integer(name.substr(1));
    if (number == 0) context_.fail("variables begin at x1");
    context_.admit(number, name);
    return Lit::from_dimacs(is_negated ? -number : number);
  }

  [[noreturn]] void fail_at(std::string_view token) const {
    if (statement_.relation.empty()) {
      context_.fail(fmt::format(
          "expected a term such as +3 x1 or -2 ~x2, with a whole coefficient, but found {}",
          quote(token)));
    }
    context_.fail(fmt::format("expected a whole number and ';' after '{}', but found {}",
                              statement_.relation, quote(token)));
  }

  mpz_class take_number() {
    const mpz_class size = std::exchange(statement_.number, std::nullopt).value_or(1);
    return std::exchange(statement_.sign, 0) < 0 ? -size : size;
  }

  void end_term() {
    if (statement_.factors.empty() && !statement_.number) {
      if (statement_.sign != 0) context_.fail("a sign has no term after it");
      return;
    }
    const Lit product = formula_.gates.all_of(std::exchange(statement_.factors, {}));
    statement_.terms.push_back({take_number(), product});
  }

  void end_statement() {
    if (statement_.is_objective) {
      end_term();
      for (const auto& [coefficient, lit] : statement_.terms)
        formula_.objective->terms.emplace_back(coefficient, lit);
    } else {
      const std::string& relation = statement_.relation;
      if (relation.empty()) context_.fail("the constraint has no >=, <= or = before its ';'");
      if (!statement_.number) fail_at(";");
      std::optional<mpz_class> least = take_number();
      std::optional<mpz_class> most = least;
      if (relation == ">") ++*least;
      if (relation == "<") --*most;
      if (relation.starts_with('>')) most.reset();
      if (relation.starts_with('<')) least.reset();
      const Lit holds = formula_.gates.sum_within(statement_.terms, least, most);
      formula_.require(relation == "!=" ? ~holds : holds,
                       {statement_.line, excerpt(statement_.text)});
      ++constraints_;
    }
    statement_ = {};
  }

  DimacsContext context_;
  Annotations annotations_;
  Formula formula_;
  Pending statement_;
  std::int64_t constraints_ = 0;
};

}  // namespace

bool is_opb(std::string_view start) {
  while (!start.empty()) {
    const std::string_view line = Tokens(take_line(start)).rest();
    if (line.empty()) continue;
    if (line.starts_with('*') || line.starts_with("min:") || line.starts_with("max:")) return true;
    // No line of DIMACS has an x after a number, or a relation after an x.
    const std::size_t x = line.find('x');
    return line.find_first_of("+-~x@0123456789") == 0 && x != std::string_view::npos &&
           (x > 0 || line.find('=') != std::string_view::npos);
  }
  return false;
}

FormulaFile read_opb(ByteSource& source, const ReadRequest& request) {
  OpbReader reader(source.name(), request.weighting);
  read_text(source, max_dimacs_bytes, [&](std::string_view lines) { reader.read_lines(lines); });
  return std::move(reader).result();
}

}  // namespace quadrat::internal
