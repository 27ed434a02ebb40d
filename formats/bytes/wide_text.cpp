#include "formats/bytes/wide_text.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

namespace quadrat::internal {
namespace {

constexpr std::uint32_t wide_order_mark = 0xfeff;
constexpr std::uint32_t end_of_ascii = 0x80;

struct Encoding {
  std::size_t width;
  bool is_little_endian;

  std::uint32_t first_unit(std::string_view bytes) const {
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < width; ++i) {
      unit = unit << 8U | static_cast<unsigned char>(bytes[is_little_endian ? width - 1 - i : i]);
    }
    return unit;
  }
};

// UTF-32 comes first because in little-endian order it begins like UTF-16.
constexpr std::array encodings{Encoding{4, true}, Encoding{4, false}, Encoding{2, true},
                               Encoding{2, false}};

class Narrower final : public ByteSource {
 public:
  Narrower(std::unique_ptr<ByteSource> wide, Encoding encoding)
      : ByteSource(wide->name()), wide_(std::move(wide)), encoding_(encoding) {}

  void verify() override { wide_->verify(); }

 private:
  std::size_t read(std::span<char> space) override {
    while (narrow_.empty() && !wide_->peek().empty()) convert(wide_->take());
    const std::size_t count = narrow_.copy(space.data(), space.size());
    narrow_.erase(0, count);
    return count;
  }

  void convert(std::string_view chunk) {
    if (chunk.size() % encoding_.width != 0) {
      fail(fmt::format("the UTF-{} text ends inside a character; is the file cut off?",
                       8 * encoding_.width));
    }
    for (; !chunk.empty(); chunk.remove_prefix(encoding_.width)) {
      const std::uint32_t unit = encoding_.first_unit(chunk);
      const std::uint32_t high = std::exchange(high_, unit >> 10U == 0x36 ? unit : 0);
      if (high != 0 && unit >> 10U == 0x37) {
        narrow_ += utf8_of(0x10000 + ((high & 0x3ffU) << 10U | (unit & 0x3ffU)));
        continue;
      }
      if (high != 0) narrow_ += '?';
      if (high_ == 0) narrow_ += utf8_of(unit <= 0x10ffff ? unit : '?');
    }
  }

  std::unique_ptr<ByteSource> wide_;
  Encoding encoding_;
  std::string narrow_;
  /// UTF-16 writes a character above 0xffff as two surrogates, of which this is the first.
  std::uint32_t high_ = 0;
};

}  // namespace

std::string utf8_of(char32_t code) {
  if (code < end_of_ascii) return {static_cast<char>(code)};
  std::string bytes;
  // Each further byte takes six bits, and leaves one fewer in the first.
  for (; code >= (0x40U >> bytes.size()); code >>= 6U) {
    bytes.insert(0, 1, static_cast<char>(0x80U | (code & 0x3fU)));
  }
  return static_cast<char>(0xff80U >> bytes.size() | code) + bytes;
}

std::unique_ptr<ByteSource> narrowed(std::unique_ptr<ByteSource> source) {
  for (const Encoding& encoding : encodings) {
    if (source->peek().size() < encoding.width) continue;
    // Without a mark, the zero bytes around the first character give the encoding away.
    const std::uint32_t unit = encoding.first_unit(source->peek());
    if (unit == wide_order_mark || (unit > 0 && unit < end_of_ascii)) {
      return std::make_unique<Narrower>(std::move(source), encoding);
    }
  }
  return source;
}

}  // namespace quadrat::internal
