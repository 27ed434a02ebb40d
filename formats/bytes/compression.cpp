#include "formats/bytes/compression.hpp"

#include <bzlib.h>
#include <fmt/format.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <array>
#include <functional>
#include <new>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

using namespace std::string_view_literals;

/// Unpacks some of one stream, and cuts what it has read and filled off the fronts of its
/// arguments. Returns whether the stream has ended. Throws std::invalid_argument, with words that
/// follow "the gzip data".
using Decoder = std::function<bool(std::string_view& input, std::span<char>& output)>;

std::invalid_argument damage(const char* detail) {
  return std::invalid_argument(fmt::format("is damaged or cut off ({})", detail));
}

template <class Stream, class Status>
std::shared_ptr<Stream> stream_ended_by(Status (*end)(Stream*)) {
  const auto destroy = [end](Stream* stream) {
    end(stream);
    delete stream;
  };
  return {new Stream{}, destroy};
}

/// The streams of zlib, liblzma and libbz2 have the same members.
template <class Stream, class Call>
auto advance(Stream& stream, std::string_view& input, std::span<char>& output, Call call) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(input.data()));
  stream.avail_in = static_cast<unsigned>(input.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(output.data());
  stream.avail_out = static_cast<unsigned>(output.size());
  const auto status = call(&stream);
  input.remove_prefix(input.size() - stream.avail_in);
  output = output.last(stream.avail_out);
  return status;
}

Decoder gzip_decoder() {
  constexpr int with_gzip_header = 16;
  const auto stream = stream_ended_by(inflateEnd);
  if (inflateInit2(stream.get(), MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  return [stream](auto& input, auto& output) {
    const int status = advance(*stream, input, output, [](auto* z) { return inflate(z, 0); });
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (stream->msg != nullptr) throw damage(stream->msg);
    return status == Z_STREAM_END;
  };
}

Decoder xz_decoder() {
  const auto stream = stream_ended_by(lzma_end);
  if (lzma_stream_decoder(stream.get(), UINT64_MAX, 0) != LZMA_OK) throw std::bad_alloc();
  return [stream](auto& input, auto& output) {
    const auto status =
        advance(*stream, input, output, [](auto* z) { return lzma_code(z, LZMA_RUN); });
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (status != LZMA_OK && status != LZMA_STREAM_END) throw damage("it cannot be decoded");
    return status == LZMA_STREAM_END;
  };
}

Decoder bzip2_decoder() {
  const auto stream = stream_ended_by(BZ2_bzDecompressEnd);
  if (BZ2_bzDecompressInit(stream.get(), 0, 0) != BZ_OK) throw std::bad_alloc();
  return [stream](auto& input, auto& output) {
    const int status = advance(*stream, input, output, BZ2_bzDecompress);
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    if (status != BZ_OK && status != BZ_STREAM_END) throw damage("it cannot be decoded");
    return status == BZ_STREAM_END;
  };
}

/// It allows any window that `zstd --long` may ask for. That is claimed only as address space:
/// pages are touched as text fills them, and the limit on expansion bounds that.
Decoder zstd_decoder() {
  const std::shared_ptr<ZSTD_DCtx> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  const int max_window_log = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound;
  ZSTD_DCtx_setParameter(context.get(), ZSTD_d_windowLogMax, max_window_log);
  return [=](std::string_view& input, std::span<char>& output) {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context.get(), &to, &from);
    input.remove_prefix(from.pos);
    output = output.subspan(to.pos);
    switch (ZSTD_getErrorCode(status)) {
      case ZSTD_error_no_error:
        return status == 0;
      case ZSTD_error_memory_allocation:
        throw std::bad_alloc();
      case ZSTD_error_frameParameter_windowTooLarge:
        throw std::invalid_argument(
            fmt::format("asks for a window above the limit of 2^{} bytes", max_window_log));
      case ZSTD_error_dictionary_wrong:
        throw std::invalid_argument(
            "needs a dictionary; unpack it with `zstd -dc -D DICTIONARY FILE`");
      default:
        throw damage(ZSTD_getErrorName(status));
    }
  };
}

struct Compression {
  std::string_view magic;
  std::string_view tool;
  Decoder (*new_decoder)();
};

constexpr std::array compressions{Compression{"\x1f\x8b", "gzip", gzip_decoder},
                                  Compression{"\xfd\x37zXZ", "xz", xz_decoder},
                                  Compression{"BZh", "bzip2", bzip2_decoder},
                                  Compression{"\x28\xb5\x2f\xfd", "zstd", zstd_decoder}};

const Compression* compression_of(std::string_view start) {
  for (const Compression& each : compressions) {
    if (start.starts_with(each.magic)) return &each;
  }
  // zstd has sixteen kinds of frame that hold no text. Its parallel compressor starts with one.
  const bool is_skippable_frame =
      !start.empty() && (start[0] & 0xf0) == 0x50 && start.substr(1).starts_with("\x2a\x4d\x18");
  return is_skippable_frame ? &compressions.back() : nullptr;
}

/// Reads any number of streams, one after the other, with perhaps zeros between them.
class Unpacker final : public ByteSource {
 public:
  Unpacker(std::unique_ptr<ByteSource> packed, const Compression& compression)
      : ByteSource(packed->name()), packed_(std::move(packed)), compression_(compression) {}

  void verify() override {
    while (!take().empty()) {
    }
  }

 private:
  std::size_t read(std::span<char> space) override {
    // Formulas shrink by a factor of 5 to 100. Much more is a file that is made to exhaust memory.
    constexpr std::uint64_t max_expansion = 500;
    constexpr std::uint64_t bytes_of_any_expansion = 64U << 20U;
    if (bytes_taken() > std::max(bytes_of_any_expansion, max_expansion * packed_->bytes_taken())) {
      fail(
          fmt::format("it expands by more than the limit of {} times; if it is a real formula, "
                      "pipe it in with `{} -dc FILE | quadrat count -`",
                      max_expansion, compression_.tool));
    }
    try {
      return unpack(space);
    } catch (const std::invalid_argument& error) {
      fail(fmt::format("the {} data {}", compression_.tool, error.what()));
    }
  }

  std::size_t unpack(std::span<char> space) {
    std::span<char> rest = space;
    while (rest.size() == space.size()) {
      throw_if_cancelled();
      if (input_.empty()) input_ = packed_->take();
      const std::size_t available = input_.size();
      if (decode_ && decode_(input_, rest)) {
        decode_ = nullptr;
      } else if (decode_) {
        if (input_.size() == available && rest.size() == space.size())
          throw damage("it ends too soon");
      } else if (input_.empty()) {
        break;
      } else if (input_.front() == 0) {
        input_.remove_prefix(1);
      } else {
        decode_ = compression_.new_decoder();
      }
    }
    return space.size() - rest.size();
  }

  std::unique_ptr<ByteSource> packed_;
  const Compression& compression_;
  std::string_view input_;
  /// There is none between streams.
  Decoder decode_;
};

void refuse_containers(ByteSource& source) {
  constexpr std::size_t tar_magic_at = 257;
  const std::string_view start = source.peek();
  const std::string_view tar_magic = start.substr(std::min(tar_magic_at, start.size()));
  const bool is_tar = tar_magic.starts_with("ustar\0"sv) || tar_magic.starts_with("ustar  \0"sv);
  if (is_tar || start.starts_with("PK\x03\x04")) {
    source.fail(
        fmt::format("this is a {} archive; take the file out of it first", is_tar ? "tar" : "zip"));
  }
}

}  // namespace

std::unique_ptr<ByteSource> unpacked(std::unique_ptr<ByteSource> source) {
  if (const Compression* compression = compression_of(source->peek())) {
    source = std::make_unique<Unpacker>(std::move(source), *compression);
    if (compression_of(source->peek()) != nullptr)
      source->fail("it is compressed twice; unpack it once");
  }
  refuse_containers(*source);
  return source;
}

}  // namespace quadrat::internal
