#include "formats/printable.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace quadrat::internal {
namespace {

/// The length of the control character or Unicode line break that `text` starts with, or 0.
std::size_t control_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  if (byte(0) < 0x20 || byte(0) == 0x7f) return 1;
  if (text.size() >= 2 && byte(0) == 0xc2 && byte(1) >= 0x80 && byte(1) < 0xa0) return 2;
  return text.starts_with("\u2028") || text.starts_with("\u2029") ? 3 : 0;
}

std::string escaped(char byte) {
  return fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
}

}  // namespace

std::string printable(std::string_view text) {
  if (std::ranges::all_of(text, [](char byte) { return byte >= ' ' && byte <= '~'; }))
    return std::string(text);
  std::string safe;
  while (!text.empty()) {
    const std::size_t length = control_length(text);
    if (length == 0) safe += text.front();
    for (const char byte : text.substr(0, length)) safe += escaped(byte);
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return safe;
}

std::string quote(std::string_view word) {
  constexpr std::size_t max_shown = 40;
  std::string shown;
  for (const char byte : word.substr(0, max_shown)) {
    shown += byte >= ' ' && byte <= '~' ? std::string{byte} : escaped(byte);
  }
  return fmt::format("'{}{}'", shown, word.size() > max_shown ? "..." : "");
}

std::string quote_name(std::string_view name) {
  constexpr std::size_t max_shown = 200;
  return name.size() > max_shown ? quote(name) : fmt::format("'{}'", name);
}

std::string display_name(const std::string& path) {
  if (path == "-") return "<stdin>";
  // In a log of both streams, a name like "s SATISFIABLE" would pass for a result.
  const bool looks_like_result = path.find(' ') <= 1 && !path.starts_with('/');
  return (looks_like_result ? "./" : "") + printable(path);
}

}  // namespace quadrat::internal
