#include "formats/networks/network_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "formats/bytes/text_file.hpp"
#include "formats/printable.hpp"
#include "formats/tokens.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

/// One that is `doubtful` is a letter, unless it begins a comment or a blank of several bytes.
enum class ByteKind : std::uint8_t { letter, blank, mark, doubtful };
using ByteKinds = std::array<ByteKind, 256>;

constexpr ByteKinds byte_kinds(std::string_view separators, std::string_view marks) {
  ByteKinds kinds{};
  const auto set = [&](std::string_view bytes, ByteKind kind) {
    for (const char byte : bytes) kinds[static_cast<unsigned char>(byte)] = kind;
  };
  set(" \t\r\n\f\v\x1a", ByteKind::blank);
  set(separators, ByteKind::blank);
  set(marks, ByteKind::mark);
  set("/\xc2\xef", ByteKind::doubtful);
  return kinds;
}

constexpr ByteKinds bif_kinds = byte_kinds(",", "{}();|\"");
constexpr ByteKinds uai_kinds = byte_kinds("", "#");

ByteKind kind_of(char byte, const ByteKinds& kinds) {
  return kinds[static_cast<unsigned char>(byte)];
}

std::size_t line_length(std::string_view text) { return take_line(text).size(); }

/// Of the comment or the blank of several bytes that `text` starts with, or 0.
std::size_t gap_length(std::string_view text) {
  if (text.starts_with("//")) return line_length(text);
  if (text.starts_with("/*")) {
    const std::size_t end = text.find("*/", 2);
    return end == std::string_view::npos ? 0 : end + 2;
  }
  if (text.starts_with(no_break_space)) return no_break_space.size();
  return text.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
}

std::size_t word_length(std::string_view text, const ByteKinds& kinds) {
  if (text.empty()) return 0;
  if (kind_of(text[0], kinds) == ByteKind::mark) {
    const std::size_t end = text[0] == '"' ? text.find_first_of("\"\r\n", 1) : 0;
    return end < text.size() && text[end] == '"' ? end + 1 : 1;
  }
  std::size_t length = 1;
  for (; length < text.size(); ++length) {
    const ByteKind kind = kind_of(text[length], kinds);
    if (kind == ByteKind::letter) continue;
    const std::string_view rest = text.substr(length);
    if (kind != ByteKind::doubtful || rest.starts_with("/*") || gap_length(rest) > 0) break;
  }
  return length;
}

std::string_view take_word(std::string_view& text, const ByteKinds& kinds, bool is_keyword) {
  while (!text.empty()) {
    const ByteKind kind = kind_of(text[0], kinds);
    std::size_t gap = kind == ByteKind::blank ? 1 : 0;
    if (kind == ByteKind::doubtful) gap = gap_length(text);
    if (is_keyword && (text[0] == '#' || text[0] == '%')) gap = line_length(text);
    if (gap == 0) break;
    text.remove_prefix(gap);
  }
  const std::string_view word = text.substr(0, word_length(text, kinds));
  text.remove_prefix(word.size());
  return word;
}

}  // namespace

std::string_view opening_word(std::string_view start) {
  const std::string_view word = take_word(start, bif_kinds, true);
  return word.substr(0, word.find('#'));
}

NetworkText::NetworkText(ByteSource& source, Syntax syntax)
    : name_(source.name()), text_(read_whole(source)), syntax_(syntax), rest_(text_) {
  last_ = rest_.substr(0, 0);
}

std::string_view NetworkText::next() { return take(syntax_ == Syntax::uai); }
std::string_view NetworkText::next_keyword() { return take(true); }

std::string_view NetworkText::take(bool is_keyword) {
  const std::string_view word =
      take_word(rest_, syntax_ == Syntax::bif ? bif_kinds : uai_kinds, is_keyword);
  if (word.starts_with("/*")) fail_at(word, "this comment is never closed; is the file cut off?");
  // The end of the file is reported on the line of its last word.
  return last_ = word.empty() ? last_.substr(last_.size()) : word;
}

std::uint64_t NetworkText::next_natural(std::string_view what) {
  const std::optional<std::int64_t> number = parse_integer(next());
  if (!number || *number < 0) fail_expecting(what);
  return *number;
}

std::string_view NetworkText::up_to_semicolon() {
  std::size_t end = rest_.find_first_of(";\"");
  while (end < rest_.size() && rest_[end] == '"') {
    // A quote that is not closed on its line may be a sign for inches.
    end = rest_.find_first_of(";\"", end + word_length(rest_.substr(end), bif_kinds));
  }
  if (end == std::string_view::npos) fail_at(last_, "no ';' ends this; is the file cut off?");
  const std::string_view taken = rest_.substr(0, end);
  rest_.remove_prefix(end + 1);
  return taken;
}

bool NetworkText::has_remark() const {
  return rest_.substr(std::min(rest_.find_first_not_of(" \t"), rest_.size())).starts_with('#');
}

std::size_t NetworkText::line_of(std::string_view word) const {
  if (counted_lines_ == 0 || word.data() < last_counted_line_) {
    uncounted_ = text_;
    counted_lines_ = 0;
  }
  for (; !uncounted_.empty() && uncounted_.data() <= word.data(); ++counted_lines_)
    last_counted_line_ = take_line(uncounted_).data();
  return std::max<std::size_t>(counted_lines_, 1);
}

std::string NetworkText::warning_at(std::string_view word, std::string_view text) const {
  return fmt::format("{}:{}: warning: {}", name_, line_of(word), text);
}

void NetworkText::fail_at(std::string_view word, std::string_view cause) const {
  throw FileError(fmt::format("{}:{}: {}", name_, line_of(word), cause));
}

void NetworkText::fail_expecting(std::string_view what) const {
  if (last_.empty()) fail_at(last_, fmt::format("expected {}, but the file ends", what));
  fail_at(last_, fmt::format("expected {}, but found {}", what, quote(last_)));
}

}  // namespace quadrat::internal
