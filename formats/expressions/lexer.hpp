#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace quadrat::internal {

enum class Dialect : std::uint8_t {
  uvl,
  /// Of `--require`: UVL's constraints, with other common spellings, variables by number, and names
  /// such as x[3] and smoke=yes.
  user,
};

struct Token {
  enum class Kind : std::uint8_t { word, quoted_name, number, string, mark, line_end, end };

  Kind kind = Kind::end;
  /// A name is clean, without its quotes, and has all its parts, as in Engine.cost.
  std::string text = {};

  bool is_name() const { return kind == Kind::word || kind == Kind::quoted_name; }
  /// Whether it is this keyword or mark.
  bool is(std::string_view spelling) const {
    return (kind == Kind::word || kind == Kind::mark) && text == spelling;
  }
};

/// Cuts UVL or an expression into tokens. Blank lines and comments give none, nor do line ends
/// within brackets. Its functions throw std::invalid_argument.
class Lexer {
 public:
  /// The text must outlive it. `advance` must come first.
  Lexer(std::string_view text, Dialect dialect) : rest_(text), dialect_(dialect) {}

  Dialect dialect() const { return dialect_; }
  const Token& token() const { return token_; }
  /// Steps to the next token, and returns the one that it has left.
  Token advance();
  /// Steps over the token if it is this keyword or mark.
  bool skip(std::string_view spelling);
  void expect(std::string_view mark);
  [[noreturn]] void fail_expecting(std::string_view what) const;

  const char* token_start() const { return token_start_; }
  /// Of the token that it has left.
  const char* previous_end() const { return previous_end_; }
  std::size_t line() const { return token_line_; }
  /// That of the token's line, where a tab leads to the next multiple of 8.
  std::size_t indentation() const { return indentation_; }

 private:
  /// Returns whether it has passed the end of a line.
  bool skip_gaps();
  void skip_block_comment();
  Token next_token();
  Token take_name();
  std::string_view take_quoted();
  std::size_t word_length() const;
  std::string_view take(std::size_t length);

  std::string_view rest_;
  Dialect dialect_;
  Token token_{Token::Kind::line_end};
  const char* token_start_ = nullptr;
  const char* previous_end_ = nullptr;
  std::size_t line_ = 1;
  std::size_t token_line_ = 1;
  std::size_t indentation_ = 0;
  bool is_at_line_start_ = true;
  std::size_t open_brackets_ = 0;
};

}  // namespace quadrat::internal
