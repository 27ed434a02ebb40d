#include "formats/dimacs/dimacs_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <stdexcept>
#include <utility>

#include "formats/bytes/text_file.hpp"
#include "formats/dimacs/annotations.hpp"
#include "formats/dimacs/cardinality_lines.hpp"
#include "formats/dimacs/dimacs_context.hpp"
#include "formats/names.hpp"
#include "formats/printable.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

class Reader {
 public:
  Reader(const std::string& name, Weighting weighting, bool is_dnf)
      : context_(name), annotations_(context_, weighting), is_dnf_(is_dnf) {}

  /// The last line must have its line end.
  void read_lines(std::string_view lines) {
    while (!lines.empty()) {
      context_.begin_line();
      from_line_start_ = lines;
      if (closed_ || !read_plain_literals(lines)) {
        read_line(Tokens(take_line(lines)));
      } else if (lines.front() == '\n') {
        lines.remove_prefix(1);
      } else {
        read_literals(Tokens(take_line(lines)));
      }
    }
  }

  FormulaFile take_result() {
    finish();
    return {std::move(formula_), context_.take_warnings(), !is_dnf_ && cardinality_lines_ == 0};
  }

  [[noreturn]] void fail(std::string_view message) const { context_.fail(message); }

 private:
  void read_line(Tokens tokens) {
    const std::string_view first = tokens.peek();
    if (first.empty()) return;
    if (first[0] == 'c' || first[0] == 'C') {
      if (tokens.skip("c")) return annotations_.read_comment(tokens);
      annotations_.warn_if_nearly_read(tokens.rest().substr(1));
    } else if (closed_) {
      tokens.skip("0");
      if (!tokens.next().empty()) fail("text follows the closing '%' line; remove one of the two");
    } else if (first[0] == 'x' || first[0] == 'X') {
      require_clause_ended();
      tokens.skip_characters(1);
      clause_is_xor_ = true;
      last_other_line_ = clause_line_ = context_.line();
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
      if (tokens.peek().find('*') == std::string_view::npos)
        return annotations_.read_w_line(tokens);
      require_clause_ended();
      add_cardinality(read_weighted_terms(tokens, context_));
    } else if (tokens.skip("k")) {
      require_clause_ended();
      add_cardinality(read_k_line(tokens, context_));
    } else if (tokens.skip("vp")) {
      annotations_.read_projection(tokens);
    } else if (tokens.skip("%")) {
      closed_ = true;
    } else if (tokens.skip("a") || tokens.skip("e") || tokens.skip("r")) {
      fail("quantifier lines are not supported; state a projection with 'c p show ... 0'");
    } else {
      read_literals(tokens);
    }
  }

  void add_cardinality(const Cardinality& line) {
    formula_.require(
        formula_.gates.count_within(line.literals, line.least, line.most, line.coefficients),
        {context_.line(), excerpt(take_line(from_line_start_))});
    ++cardinality_lines_;
    last_other_line_ = context_.line();
  }

  void read_header(Tokens tokens) {
    const DimacsHeader::Format format = read_format(tokens);
    const auto variables = parse_integer(tokens.next());
    const auto clauses = parse_integer(tokens.next());
    std::optional<std::size_t> projected;
    if (const auto third = parse_integer(tokens.peek())) {
      // Some files give the size of the projection after "p cnf" too.
      const bool is_size = *third > 0 && *third < variables;
      if (is_size || (format == DimacsHeader::Format::pcnf && *third >= 0)) projected = *third;
      if (format == DimacsHeader::Format::wcnf) {
        fail("'p wcnf' with a top weight is MaxSAT's format, which is not supported");
      }
      tokens.next();
    }
    if (variables.value_or(-1) < 0 || clauses.value_or(-1) < 0 || !tokens.next().empty()) {
      fail("expected 'p cnf VARIABLES CLAUSES', with two numbers that are not negative");
    }
    context_.set_header({format, *variables, *clauses, context_.line(), projected});
  }

  DimacsHeader::Format read_format(Tokens& tokens) const {
    if (tokens.skip("dnf")) return DimacsHeader::Format::dnf;
    if (is_dnf_) fail("expected 'p dnf VARIABLES CUBES'");
    if (tokens.skip("cnf") || tokens.skip("knf") || tokens.skip("cnf+"))
      return DimacsHeader::Format::cnf;
    if (tokens.skip("wcnf")) return DimacsHeader::Format::wcnf;
    if (tokens.skip("pcnf")) return DimacsHeader::Format::pcnf;
    fail(fmt::format("the format {} is not supported; expected 'p cnf VARIABLES CLAUSES'",
                     quote(tokens.peek())));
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
      context_.admit(variable, {next, end});
      add_to_clause(variable, is_negative);
      next = end;
    }
    text.remove_prefix(next - text.data());
    return has_read;
  }

  void read_literals(Tokens tokens) {
    while (!tokens.peek().empty() && !is_relation(tokens.peek())) {
      const std::int64_t number = context_.read_literal(tokens.next());
      add_to_clause(static_cast<Var>(std::abs(number)), number < 0);
    }
    if (tokens.peek().empty()) return;
    if (clause_is_xor_ || clause_start_line_ != context_.line())
      fail(fmt::format("expected 'LITERALS {} BOUND' on one line", tokens.peek()));
    add_cardinality(read_bound({std::exchange(clause_, {})}, tokens, context_));
  }

  /// The variable is in the file's numbering, where 0 ends the clause.
  void add_to_clause(Var variable, bool is_negative) {
    if (variable != 0) {
      if (clause_.empty()) clause_start_line_ = context_.line();
      clause_.push_back(Lit::of(variable - 1, !is_negative));
      clause_line_ = context_.line();
    } else {
      const std::size_t line = clause_.empty() ? context_.line() : clause_start_line_;
      if (clause_is_xor_) {
        formula_.state({line}, [&] { formula_.xors.add(clause_); });
      } else {
        formula_.origins.note_clause(formula_.clauses.size(), line);
        formula_.clauses.add(clause_);
      }
      ++statements_;
      clause_.clear();
      clause_is_xor_ = false;
    }
  }

  void require_clause_ended() const {
    if (!clause_.empty() || clause_is_xor_) {
      context_.fail_at(clause_line_, "the clause does not end with 0; is the file cut off?");
    }
  }

  void finish() {
    require_clause_ended();
    const std::int64_t clause_count = statements_ + cardinality_lines_;
    const std::optional<DimacsHeader>& header = context_.header();
    if (!header && clause_count == 0) {
      context_.fail_at(std::max<std::size_t>(context_.line(), 1),
                       "the file is empty: no 'p cnf' line and no clause");
    }
    formula_.variable_count = context_.variable_count();
    if (!header) {
      context_.warn(1, fmt::format("no 'p {}' line, so the variables are taken to be 1 to {}",
                                   is_dnf_ ? "dnf" : "cnf", formula_.variable_count));
    } else if (header->clauses != clause_count) {
      context_.warn(header->line, fmt::format("the header declares {} clauses, but the file has {}",
                                              header->clauses, clause_count));
    }
    std::move(annotations_).apply_to(formula_);
    is_dnf_ |= context_.has_format(DimacsHeader::Format::dnf);
    if (is_dnf_) return take_clauses_as_cubes();
    formula_.origins.clauses_of_file = formula_.clauses.size();
  }

  void take_clauses_as_cubes() {
    if (last_other_line_ != 0)
      context_.fail_at(last_other_line_, "a DNF cannot have XORs or cardinality constraints");
    const ClauseList lines = std::exchange(formula_.clauses, {});
    std::vector<Lit> cubes;
    for (const Clause cube : lines)
      cubes.push_back(formula_.gates.all_of({cube.begin(), cube.end()}));
    formula_.require(formula_.gates.any_of(std::move(cubes)),
                     {context_.header() ? context_.header()->line : 1, "one of the cubes holds"});
  }

  DimacsContext context_;
  Annotations annotations_;
  Formula formula_;
  /// SATLIB ends its files with a line "%" and a line "0", which is no empty clause.
  bool closed_ = false;
  bool is_dnf_;
  /// Clauses and XORs.
  std::int64_t statements_ = 0;
  std::int64_t cardinality_lines_ = 0;
  /// Of an XOR or a cardinality constraint.
  std::size_t last_other_line_ = 0;

  std::string_view from_line_start_;
  std::vector<Lit> clause_;
  bool clause_is_xor_ = false;
  std::size_t clause_start_line_ = 0;
  std::size_t clause_line_ = 0;
};

FormulaFile read_lines(ByteSource& text, Weighting weighting, bool is_dnf) {
  Reader reader(text.name(), weighting, is_dnf);
  try {
    read_text(text, max_dimacs_bytes, [&](std::string_view lines) { reader.read_lines(lines); });
    return reader.take_result();
  } catch (const std::invalid_argument& limit) {
    reader.fail(limit.what());
  }
}

}  // namespace

FormulaFile read_dimacs(ByteSource& text, Weighting weighting) {
  return read_lines(text, weighting, false);
}
FormulaFile read_dnf(ByteSource& text, Weighting weighting) {
  return read_lines(text, weighting, true);
}

}  // namespace quadrat::internal
