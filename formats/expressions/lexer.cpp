#include "formats/expressions/lexer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "formats/bytes/text_file.hpp"
#include "formats/names.hpp"
#include "formats/printable.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

constexpr auto long_marks =
    std::to_array<std::string_view>({"<=>", "=>", "==", "!=", "<=", ">=", ".."});
constexpr auto other_spellings =
    std::to_array<Spelling>({{"<->", "<=>"}, {"->", "=>"}, {"&&", "&"}, {"||", "|"}, {"~", "!"}});

constexpr auto ends_word = [] {
  std::array<bool, 256> table{};
  for (std::size_t byte = 0; byte <= ' '; ++byte) table[byte] = true;
  for (const char mark : std::string_view("!&|^~()[]{}<>=+-*/,.\""))
    table[static_cast<unsigned char>(mark)] = true;
  return table;
}();

bool is_letter_at(std::string_view text, std::size_t place) {
  return place < text.size() && !ends_word[static_cast<unsigned char>(text[place])] &&
         !text.substr(place).starts_with(no_break_space);
}

/// Of 12, 0.5, .5 or 1e-3 at the start of the text, or 0.
std::size_t number_length(std::string_view text) {
  const auto after_digits = [&](std::size_t place) {
    return std::min(text.find_first_not_of("0123456789", place), text.size());
  };
  std::size_t end = after_digits(0);
  if (text.substr(end).starts_with('.') && after_digits(end + 1) > end + 1)
    end = after_digits(end + 1);
  if (end > 0 && end + 1 < text.size() && lower_case(text[end]) == 'e') {
    const std::size_t digits = end + (text[end + 1] == '-' || text[end + 1] == '+' ? 2 : 1);
    if (after_digits(digits) > digits) end = after_digits(digits);
  }
  return is_letter_at(text, end) ? 0 : end;
}

}  // namespace

Token Lexer::advance() {
  previous_end_ = rest_.data();
  const bool has_left_line = skip_gaps() || rest_.empty();
  token_start_ = rest_.data();
  const bool is_within_line =
      token_.kind != Token::Kind::line_end && token_.kind != Token::Kind::end;
  if (has_left_line && is_within_line && open_brackets_ == 0 && dialect_ == Dialect::uvl)
    return std::exchange(token_, {Token::Kind::line_end});
  if (!rest_.empty()) token_line_ = line_;
  is_at_line_start_ = false;
  return std::exchange(token_, next_token());
}

bool Lexer::skip(std::string_view spelling) {
  if (!token_.is(spelling)) return false;
  advance();
  return true;
}

void Lexer::expect(std::string_view mark) {
  if (!skip(mark)) fail_expecting(fmt::format("'{}'", mark));
}

void Lexer::fail_expecting(std::string_view what) const {
  std::string found = "found " + (token_.is_name() ? quote_name(token_.text) : quote(token_.text));
  if (token_.kind == Token::Kind::line_end) found = "the line ends";
  if (token_.kind == Token::Kind::end)
    found = dialect_ == Dialect::uvl ? "the file ends" : "it ends";
  throw std::invalid_argument(fmt::format("expected {}, but {}", what, found));
}

bool Lexer::skip_gaps() {
  constexpr std::size_t tab_stop = 8;
  bool has_left_line = false;
  while (!rest_.empty()) {
    const char first = rest_.front();
    if (first == '\n' || first == '\r') {
      take_line(rest_);
      ++line_;
      has_left_line = is_at_line_start_ = true;
      indentation_ = 0;
    } else if (first == ' ' || first == '\t' || rest_.starts_with(no_break_space)) {
      take(first == ' ' || first == '\t' ? 1 : no_break_space.size());
      if (is_at_line_start_) indentation_ += first == '\t' ? tab_stop - indentation_ % tab_stop : 1;
    } else if (first == '\f' || first == '\x1a' || rest_.starts_with(byte_order_mark)) {
      take(first == byte_order_mark.front() ? byte_order_mark.size() : 1);
    } else if (dialect_ == Dialect::uvl && rest_.starts_with("//")) {
      take(rest_.find_first_of("\r\n"));
    } else if (dialect_ == Dialect::uvl && rest_.starts_with("/*")) {
      skip_block_comment();
    } else {
      break;
    }
  }
  return has_left_line;
}

void Lexer::skip_block_comment() {
  const std::size_t end = rest_.find("*/", 2);
  if (end == std::string_view::npos) {
    token_line_ = line_;
    throw std::invalid_argument("this comment is never closed; is the file cut off?");
  }
  std::string_view comment = take(end + 2);
  for (take_line(comment); !comment.empty(); take_line(comment)) ++line_;
  is_at_line_start_ = false;
}

Token Lexer::next_token() {
  using enum Token::Kind;
  if (rest_.empty()) return {end};
  if (const std::size_t length = number_length(rest_); length > 0)
    return {number, std::string(take(length))};
  if (rest_.front() == '\'') return {string, std::string(take_quoted())};
  if (rest_.front() == '"' || is_letter_at(rest_, 0)) return take_name();

  for (const auto& [spelling, meaning] : other_spellings) {
    if (dialect_ != Dialect::user || !rest_.starts_with(spelling)) continue;
    take(spelling.size());
    return {mark, std::string(meaning)};
  }
  const auto* const found =
      std::ranges::find_if(long_marks, [&](auto each) { return rest_.starts_with(each); });
  const std::string_view text = take(found != long_marks.end() ? found->size() : 1);
  if (text == "(" || text == "[" || text == "{") ++open_brackets_;
  if ((text == ")" || text == "]" || text == "}") && open_brackets_ > 0) --open_brackets_;
  return {mark, std::string(text)};
}

Token Lexer::take_name() {
  Token name{Token::Kind::word};
  while (true) {
    if (rest_.front() == '"') name.kind = Token::Kind::quoted_name;
    name.text += rest_.front() == '"' ? take_quoted() : take(word_length());
    const bool is_joined =
        rest_.starts_with('.') || (dialect_ == Dialect::user && rest_.starts_with('='));
    if (!is_joined || !(is_letter_at(rest_, 1) || rest_.substr(1).starts_with('"'))) break;
    name.text += take(1);
  }
  name.text = clean_name(name.text);
  return name;
}

std::string_view Lexer::take_quoted() {
  const std::array ends{rest_.front(), '\r', '\n'};
  const std::size_t end = rest_.find_first_of({ends.data(), ends.size()}, 1);
  if (end == std::string_view::npos || rest_[end] != rest_.front())
    throw std::invalid_argument("a quote is not closed on its line");
  return take(end + 1).substr(1, end - 1);
}

std::size_t Lexer::word_length() const {
  const auto is_index_bracket = [&](std::size_t place) {
    return dialect_ == Dialect::user && place < rest_.size() &&
           (rest_[place] == '[' || rest_[place] == ']');
  };
  std::size_t length = 0;
  while (is_letter_at(rest_, length) || is_index_bracket(length)) ++length;
  return length;
}

std::string_view Lexer::take(std::size_t length) {
  const std::string_view taken = rest_.substr(0, length);
  rest_.remove_prefix(taken.size());
  return taken;
}

}  // namespace quadrat::internal
