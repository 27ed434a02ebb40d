#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace quadrat::internal {

// Joining files leaves it at the start of any line, not only the first.
inline constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
// What text pasted from a web page has for a space.
inline constexpr std::string_view no_break_space = "\xc2\xa0";

inline char lower_case(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// Whether the word is `keyword`, which is in lower case, in either case.
inline bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::ranges::equal(word, keyword, {}, lower_case);
}

/// The blank-separated words of one line.
class Tokens {
 public:
  explicit Tokens(std::string_view line) : rest_(line) {}

  /// The next word; empty at the end of the line.
  std::string_view next() {
    rest_.remove_prefix(blank_prefix());
    std::size_t length = 0;
    while (length < rest_.size() && !is_blank(rest_[length]) &&
           !rest_.substr(length).starts_with(no_break_space)) {
      ++length;
    }
    const std::string_view word = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return word;
  }

  std::string_view peek() const { return Tokens(*this).next(); }

  /// Gives the text from the next word to the end of the last.
  std::string_view rest() const {
    const std::string_view text = rest_.substr(blank_prefix());
    const char* end = text.data();
    for (Tokens words(text); !words.peek().empty(); end = words.rest_.data()) words.next();
    return {text.data(), end};
  }

  /// Steps over the next word if it is this keyword.
  bool skip(std::string_view keyword) {
    if (!is_keyword(peek(), keyword)) return false;
    next();
    return true;
  }

  /// Steps over the first characters of the next word.
  void skip_characters(std::size_t count) { rest_.remove_prefix(blank_prefix() + count); }

 private:
  // DOS editors end a file with it.
  static constexpr char control_z = '\x1a';

  static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == control_z;
  }

  std::size_t blank_prefix() const {
    std::string_view text = rest_;
    while (!text.empty()) {
      if (is_blank(text.front())) {
        text.remove_prefix(1);
      } else if (text.starts_with(no_break_space)) {
        text.remove_prefix(no_break_space.size());
      } else if (text.starts_with(byte_order_mark)) {
        text.remove_prefix(byte_order_mark.size());
      } else {
        break;
      }
    }
    return rest_.size() - text.size();
  }

  std::string_view rest_;
};

/// Whether a word is one of a list, which has a space before and after each.
inline bool is_listed(std::string_view word, std::string_view list) {
  return word.find(' ') == std::string_view::npos &&
         list.find(std::string(1, ' ').append(word).append(" ")) != std::string_view::npos;
}

inline bool is_digits(std::string_view word) {
  return !word.empty() && word.find_first_not_of("0123456789") == std::string_view::npos;
}

/// A decimal integer with an optional sign. One that overflows reads as the largest there is.
inline std::optional<std::int64_t> parse_integer(std::string_view word) {
  const bool negative = word.starts_with('-');
  if (negative || word.starts_with('+')) word.remove_prefix(1);
  constexpr std::uint64_t largest = std::numeric_limits<std::int64_t>::max();
  std::uint64_t magnitude = largest;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), magnitude);
  if (error == std::errc::invalid_argument || end != word.data() + word.size()) return {};
  const auto value = static_cast<std::int64_t>(std::min(magnitude, largest));
  return negative ? -value : value;
}

}  // namespace quadrat::internal
