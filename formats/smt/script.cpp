#include "formats/smt/script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "formats/printable.hpp"

namespace quadrat::internal {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> list) {
  return std::ranges::count(list, word) > 0;
}

class ScriptReader {
 public:
  ScriptReader(DimacsContext& context, SmtScript& script) : context_(context), script_(script) {}

  void read(SmtTokens& tokens) {
    if (!read_command(tokens, command_)) throw SmtError{1, "the file is empty: it has no command"};
    do {
      context_.set_line(command_.line);
      const std::string_view name = command_.size > 0 ? command_[0].token : ")";
      if (name == "exit") {
        if (!tokens.is_at_end()) warn("this ends the file, so all that follows is skipped");
        break;
      }
      obey(name);
    } while (read_command(tokens, command_));
    if (!query_) return;
    warn_of_later_assertions();
    for (const TermId term : query_->assumptions)
      script_.assertions.push_back({term, query_->line, query_->text});
  }

 private:
  /// What `push` saves, for one or more levels.
  struct Scope {
    std::int64_t depth;
    std::size_t assertion_count;
    std::size_t symbol_count;
  };
  struct Query : Scope {
    std::size_t line;
    std::string_view text;
    std::vector<TermId> assumptions;
  };

  [[noreturn]] void fail(std::string cause) const {
    throw SmtError{command_.line, std::move(cause)};
  }
  void warn(std::string_view message) { context_.warn_of_skipped_line(message); }
  void expect(bool is_right, std::string_view form) const {
    if (!is_right) fail(fmt::format("expected '({} {})'", command_[0].token, form));
  }

  void obey(std::string_view name) {
    if (name == "declare-projvar") return project();
    if (name == "declare-weight") return script_.weights.push_back(std::exchange(command_, {}));
    if (name == "check-sat" || name == "check-sat-assuming") return check();
    if (name == "set-option" && command_.size == 3 && command_[1].token == ":global-declarations") {
      keeps_symbols_ = command_[2].token == "true";
    }
    if (name.starts_with("get-") || is_among(name, {"set-logic", "set-info", "set-option", "echo"}))
      return;
    if (is_among(name, {"push", "pop", "reset", "reset-assertions"})) {
      if (!is_query_over_) change_scope(name);
    } else if (is_query_over_) {
      warn(fmt::format("this is skipped, as it is no part of the query on line {}", query_->line));
    } else {
      state(name);
    }
  }

  void state(std::string_view name) {
    TermReader& reader = script_.reader;
    if (name == "assert") {
      expect(command_.size == 2, "TERM");
      script_.assertions.push_back(
          {reader.read(command_[1], bool_sort), command_.line, command_.text});
    } else if (name == "declare-const") {
      expect(command_.size == 3, "NAME SORT");
      reader.declare(command_[1], command_[2]);
    } else if (name == "declare-fun") {
      expect(command_.size == 4 && command_[2].is_list(), "NAME () SORT");
      if (command_[2].size > 0) {
        fail(quote(command_[1].name()) +
             " has arguments, but QF_BV has no uninterpreted functions");
      }
      reader.declare(command_[1], command_[3]);
    } else if (name == "define-const") {
      expect(command_.size == 4, "NAME SORT TERM");
      reader.define(command_[1], {"("}, command_[2], command_[3]);
    } else if (name == "define-fun") {
      expect(command_.size == 5, "NAME ((PARAMETER SORT) ...) SORT TERM");
      reader.define(command_[1], command_[2], command_[3], command_[4]);
    } else if (name == "define-sort") {
      reader.define_sort(std::exchange(command_, {}));
    } else {
      fail(fmt::format("the command {} is not supported; a file states one QF_BV formula",
                       quote(name)));
    }
  }

  void project() {
    if (!script_.projection) script_.projection.emplace();
    for (const SExpression& name : command_.from(1)) {
      script_.projection->push_back({name.name(), command_.line});
    }
  }

  /// Plain checks with assertions between them add up to one formula. Any others must be alike.
  void check() {
    const bool has_list = command_[0].token == "check-sat-assuming";
    expect(!has_list || (command_.size == 2 && command_[1].is_list()), "(TERM ...)");
    Query query{current_scope(), command_.line, command_.text, {}};
    if (!is_query_over_) {
      for (const SExpression& term : has_list ? command_[1].from(0) : command_.from(1)) {
        query.assumptions.push_back(script_.reader.read(term, bool_sort));
      }
    }
    const bool is_plain = depth_ == 0 && query.assumptions.empty();
    if (query_ && (is_query_over_ || query.assumptions != query_->assumptions ||
                   (!is_plain && query.assertion_count != query_->assertion_count))) {
      fail(
          fmt::format("this is a second query, after the one on line {}; a file states one "
                      "formula, so give each query a file of its own",
                      query_->line));
    }
    if (query_) warn_of_later_assertions();
    query_ = std::move(query);
  }

  void warn_of_later_assertions() {
    if (script_.assertions.size() == query_->assertion_count) return;
    context_.set_line(script_.assertions[query_->assertion_count].line);
    warn("this follows a check-sat, but all assertions count");
  }

  Scope current_scope() const {
    return {depth_, script_.assertions.size(), script_.reader.symbols().size()};
  }

  void change_scope(std::string_view name) {
    const std::int64_t levels =
        command_.size == 2 ? parse_integer(command_[1].token).value_or(-1) : 1;
    expect(command_.size <= 2 && levels >= 0 && levels <= max_variable_count, "LEVELS");
    if (name == "push") {
      scopes_.push_back(current_scope());
      depth_ += levels;
      return;
    }
    if (name == "pop" && levels > depth_) fail("this pops more levels than were pushed");
    const std::int64_t target = name == "pop" ? depth_ - levels : -1;
    // What the query has seen stays in place, since it is the formula.
    is_query_over_ = query_ && target < query_->depth;
    if (is_query_over_) return restore(*query_);
    if (target == depth_) return;
    if (name == "reset") keeps_symbols_ = false;
    while (scopes_.back().depth > target) scopes_.pop_back();
    restore(scopes_.back());
    depth_ = std::max<std::int64_t>(target, 0);
  }

  void restore(const Scope& scope) {
    if (scope.assertion_count < script_.assertions.size()) {
      warn("this takes back assertions that are in no query, so they do not count");
    }
    script_.assertions.resize(scope.assertion_count);
    if (!keeps_symbols_) script_.reader.forget_from(scope.symbol_count);
  }

  /// Its line is the one on which the command begins.
  DimacsContext& context_;
  SmtScript& script_;
  SmtCommand command_;
  /// The last one of at most a given depth is what a `pop` to that depth restores. The first is
  /// for `reset`.
  std::vector<Scope> scopes_{{-1, 0, 0}};
  std::int64_t depth_ = 0;
  std::optional<Query> query_;
  bool is_query_over_ = false;
  bool keeps_symbols_ = false;
};

}  // namespace

void read_smt_script(std::string_view text, DimacsContext& context, SmtScript& script) {
  SmtTokens tokens(text);
  try {
    ScriptReader(context, script).read(tokens);
  } catch (const std::invalid_argument& fault) {
    throw SmtError{tokens.line(), fault.what()};
  }
}

}  // namespace quadrat::internal
