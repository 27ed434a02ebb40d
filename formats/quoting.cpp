#include "formats/quoting.hpp"

#include <algorithm>

namespace quadrat::internal {
namespace {

/// The length of what is in quotes at the start of `text`, with the quotes; 0 if nothing is.
std::size_t quoted_length(std::string_view text) {
  std::size_t end = 0;
  while (text.substr(end).starts_with('"')) {
    const std::size_t closing = text.find('"', end + 1);
    if (closing == std::string_view::npos) return 0;
    end = closing + 1;
  }
  return end;
}

}  // namespace

std::string in_quotes(std::string_view text) {
  std::string word = "\"";
  for (const char each : text) word.append(each == '"' ? 2 : 1, each);
  return word + '"';
}

std::optional<std::string> unquoted(std::string_view word) {
  if (word.empty() || quoted_length(word) != word.size()) return std::nullopt;
  std::string text;
  for (std::size_t i = 1; i + 1 < word.size(); i += word[i] == '"' ? 2 : 1) text += word[i];
  return text;
}

std::string json_string(std::string_view text) {
  std::string word = "\"";
  for (const char each : text) word.append(each == '"' || each == '\\' ? "\\" : "") += each;
  return word + '"';
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (true) {
    text = trimmed(text);
    const std::size_t sign = text.starts_with('-') ? 1 : 0;
    const std::size_t end = text.find_first_of(separators, sign + quoted_length(text.substr(sign)));
    pieces.push_back(trimmed(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

}  // namespace quadrat::internal
