#include "formats/bytes/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>

#include "core/cancellation.hpp"
#include "formats/bytes/compression.hpp"
#include "formats/bytes/wide_text.hpp"
#include "formats/tokens.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

bool is_line_end(char character) { return character == '\n' || character == '\r'; }

/// How much of the chunk follows its last sure line end. A final CR may be half of a CRLF.
std::size_t unfinished_length(std::string_view chunk) {
  const auto last =
      std::find_if(chunk.rbegin() + (chunk.ends_with('\r') ? 1 : 0), chunk.rend(), is_line_end);
  return last - chunk.rbegin();
}

}  // namespace

std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> source) {
  return narrowed(unpacked(std::move(source)));
}

bool opens_with(std::string_view text, std::string_view characters) {
  while (!text.empty()) {
    const std::string_view word = Tokens(take_line(text)).next();
    if (!word.empty()) return word.find_first_of(characters) == 0;
  }
  return false;
}

void read_text(ByteSource& source, std::uint64_t max_bytes,
               const std::function<void(std::string_view lines)>& read) {
  const auto read_or_blame_damage = [&](std::string_view lines) {
    try {
      read(lines);
    } catch (const FileError&) {
      source.verify();
      throw;
    }
  };

  std::string text;
  for (std::string_view chunk; !(chunk = source.take()).empty();) {
    throw_if_cancelled();
    if (source.bytes_taken() > max_bytes) {
      source.fail(fmt::format("the text is above the limit of {} GiB", max_bytes >> 30U));
    }
    if (text.size() > max_line_bytes) {
      source.fail(fmt::format("a line is above the limit of {} MiB", max_line_bytes >> 20U));
    }
    text += chunk;
    const std::size_t unfinished = unfinished_length(chunk);
    if (unfinished == chunk.size()) continue;
    read_or_blame_damage(std::string_view(text).substr(0, text.size() - unfinished));
    text.erase(0, text.size() - unfinished);
  }
  if (!text.empty()) read_or_blame_damage(text += '\n');
}

std::string read_whole(ByteSource& source) {
  constexpr std::uint64_t max_gibibytes = 2;
  std::string text;
  for (std::string_view chunk; !(chunk = source.take()).empty(); text += chunk) {
    throw_if_cancelled();
    if (source.bytes_taken() > max_gibibytes << 30U)
      source.fail(fmt::format("the text is above the limit of {} GiB", max_gibibytes));
  }
  return text;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line(text.begin(), std::ranges::find_if(text, is_line_end));
  text.remove_prefix(line.size());
  if (text.starts_with('\r')) text.remove_prefix(1);
  if (text.starts_with('\n')) text.remove_prefix(1);
  return line;
}

}  // namespace quadrat::internal
