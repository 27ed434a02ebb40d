#include "formats/smt/smt_tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "formats/printable.hpp"

namespace quadrat::internal {
namespace {

bool is_symbol_character(char each) {
  return (each >= 'a' && each <= 'z') || (each >= 'A' && each <= 'Z') ||
         (each >= '0' && each <= '9') ||
         std::string_view("~!@$%^&*_-+=<>.?/").find(each) != std::string_view::npos;
}

}  // namespace

std::string_view SmtTokens::next() {
  skip_blanks_and_comments();
  return last_ = take(rest_.empty() ? 0 : length_of_next());
}

void SmtTokens::skip_blanks_and_comments() {
  // The last three are a no-break space, a byte-order mark and the end of a DOS file.
  constexpr std::array<std::string_view, 9> blanks{" ",  "\r\n",     "\n",           "\t",  "\r",
                                                   "\f", "\xc2\xa0", "\xef\xbb\xbf", "\x1a"};
  while (!rest_.empty() && !is_symbol_character(rest_.front())) {
    const auto* const blank = std::ranges::find_if(
        blanks, [&](std::string_view each) { return rest_.starts_with(each); });
    if (blank == blanks.end() && rest_.front() != ';') return;
    take(blank != blanks.end() ? blank->size() : rest_.find_first_of("\r\n"));
  }
}

std::size_t SmtTokens::length_of_next() const {
  const char first = rest_.front();
  if (first == '(' || first == ')') return 1;
  if (first == '|' || first == '"') {
    // A doubled quote within a string merely makes it two strings here.
    const bool is_free_text = first == '"' || (last_.starts_with(':') && last_ != ":named");
    for (std::size_t place = 1; place < rest_.size(); ++place) {
      if (rest_[place] == first) return place + 1;
      if (rest_[place] == '\\' && !is_free_text) ++place;
    }
    throw std::invalid_argument(fmt::format("a {} is never closed; is the file cut off?", first));
  }
  const bool has_mark = first == ':' || rest_.starts_with("#b") || rest_.starts_with("#x");
  // Z3 writes x' without bars.
  const auto continues = [](char each) { return is_symbol_character(each) || each == '\''; };
  const std::size_t length =
      std::find_if_not(rest_.begin() + (has_mark ? 1 : 0), rest_.end(), continues) - rest_.begin();
  if (length > 0) return length;
  throw std::invalid_argument(fmt::format("{} cannot stand here", quote(rest_.substr(0, 1))));
}

std::string_view SmtTokens::take(std::size_t length) {
  const std::string_view taken = rest_.substr(0, length);
  for (std::size_t i = 0; i < taken.size(); ++i) {
    if (taken[i] == '\n' || (taken[i] == '\r' && !taken.substr(i).starts_with("\r\n"))) ++line_;
  }
  rest_.remove_prefix(taken.size());
  return taken;
}

std::string symbol_name(std::string_view token) {
  if (!token.starts_with('|')) return std::string(token);
  std::string name;
  for (token = token.substr(1, token.size() - 2); !token.empty(); token.remove_prefix(1)) {
    if (token.starts_with("\\|") || token.starts_with("\\\\")) token.remove_prefix(1);
    name += token.front();
  }
  return name;
}

std::string written_symbol(std::string_view name) {
  const bool is_simple = !name.empty() && name.find_first_of("0123456789") != 0 &&
                         std::ranges::all_of(name, is_symbol_character);
  if (is_simple) return std::string(name);
  std::string written = "|";
  for (const char each : name) written.append(each == '|' || each == '\\' ? "\\" : "") += each;
  return written + '|';
}

}  // namespace quadrat::internal
