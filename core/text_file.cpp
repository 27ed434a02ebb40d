#include "core/text_file.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "core/errors.hpp"

namespace quadrat {
namespace {

using namespace std::string_view_literals;

struct Compression {
  std::string_view magic;
  std::string_view tool;
};

constexpr std::array compressions{Compression{"\x1f\x8b"sv, "gzip"},
                                  Compression{"\xfd\x37zXZ"sv, "xz"}, Compression{"BZh"sv, "bzip2"},
                                  Compression{"\x28\xb5\x2f\xfd"sv, "zstd"}};

struct WideEncoding {
  std::string_view mark;
  std::size_t low_byte;
};

// UTF-32 comes first because its little-endian mark begins like UTF-16's.
constexpr std::array wide_encodings{WideEncoding{"\xff\xfe\0\0"sv, 0},
                                    WideEncoding{"\0\0\xfe\xff"sv, 3},
                                    WideEncoding{"\xff\xfe"sv, 0}, WideEncoding{"\xfe\xff"sv, 1}};

bool holds_ascii(std::string_view unit, std::size_t low_byte) {
  for (std::size_t i = 0; i < unit.size(); ++i) {
    if ((unit[i] != 0) != (i == low_byte)) return false;
  }
  return static_cast<unsigned char>(unit[low_byte]) < 0x80;
}

std::string narrow(std::string_view bytes, const WideEncoding& encoding, const std::string& name) {
  const std::size_t width = encoding.mark.size();
  if (bytes.size() % width != 0) {
    throw FileError(fmt::format("{}: the UTF-{} text ends inside a character; is the file cut off?",
                                name, 8 * width));
  }
  std::string text;
  text.reserve(bytes.size() / width);
  for (; !bytes.empty(); bytes.remove_prefix(width)) {
    text += holds_ascii(bytes.substr(0, width), encoding.low_byte) ? bytes[encoding.low_byte] : '?';
  }
  return text;
}

[[noreturn]] void fail_to_read(const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  throw FileError(fmt::format("{}: cannot read: {}", display_name(path), cause));
}

std::string read_all(std::FILE* file, const std::string& path) {
  std::string bytes;
  std::array<char, 1U << 16U> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file)) {
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(file) != 0) fail_to_read(path);
  return bytes;
}

}  // namespace

std::string display_name(const std::string& path) {
  return path == "-" ? "<stdin>" : printable(path);
}

std::string read_text_file(const std::string& path) {
  if (path == "-") return decode_text(read_all(stdin, path), display_name(path));
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) fail_to_read(path);
  return decode_text(read_all(file.get(), path), display_name(path));
}

std::string decode_text(std::string bytes, const std::string& name) {
  const std::string_view view = bytes;
  for (const auto& [magic, tool] : compressions) {
    if (view.starts_with(magic)) {
      throw FileError(fmt::format(
          "{0}: the file is compressed with {1}; pipe it in with `{1} -dc FILE | quadrat count -`",
          name, tool));
    }
  }
  for (const WideEncoding& encoding : wide_encodings) {
    const std::size_t width = encoding.mark.size();
    if (view.starts_with(encoding.mark)) return narrow(view.substr(width), encoding, name);
    // Without a mark, the zero bytes around the first character give the encoding away.
    if (view.size() >= width && holds_ascii(view.substr(0, width), encoding.low_byte)) {
      return narrow(view, encoding, name);
    }
  }
  return bytes;
}

std::string printable(std::string_view text) {
  std::string safe;
  for (const char character : text) {
    const auto byte = static_cast<unsigned char>(character);
    safe += byte < 0x20 || byte == 0x7f ? fmt::format("\\x{:02x}", byte) : std::string{character};
  }
  return safe;
}

std::string quote(std::string_view word) {
  constexpr std::size_t max_shown = 40;
  return fmt::format("'{}{}'", printable(word.substr(0, max_shown)),
                     word.size() > max_shown ? "..." : "");
}

}  // namespace quadrat
