#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/smt/smt_tokens.hpp"

namespace quadrat::internal {

/// An S-expression: a token, or a list in brackets.
struct SExpression {
  /// "(" for a list.
  std::string_view token;
  std::size_t line = 0;
  const SExpression* first = nullptr;
  std::size_t size = 0;

  bool is_list() const { return token == "("; }
  /// Z3 writes a name such as 1a without bars.
  bool is_symbol() const {
    return token.find_first_of("(\"#:") != 0 &&
           (token.starts_with('.') ||
            token.find_first_not_of("0123456789.") != std::string_view::npos);
  }
  std::string name() const { return symbol_name(token); }
  const SExpression& operator[](std::size_t place) const { return first[place]; }
  std::span<const SExpression> from(std::size_t place) const {
    return std::span(first, size).subspan(place);
  }
  bool opens_with(std::string_view symbol) const { return size > 0 && first->name() == symbol; }
};

/// A command, with the lists that are inside it.
struct SmtCommand : SExpression {
  std::vector<std::vector<SExpression>> lists;
  /// As it is written.
  std::string_view text;
};

/// Replaces the command by the next one. Returns false at the end of the text. Throws SmtError or
/// std::invalid_argument.
bool read_command(SmtTokens& tokens, SmtCommand& command);

}  // namespace quadrat::internal
