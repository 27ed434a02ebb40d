#include "formats/bytes/byte_source.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "core/cancellation.hpp"
#include "formats/printable.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

class FileSource final : public ByteSource {
 public:
  explicit FileSource(const std::string& path)
      : ByteSource(display_name(path)),
        descriptor_(path == "-" ? dup(STDIN_FILENO)
                                : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
    if (descriptor_ < 0) fail_to_read();
  }
  ~FileSource() override { close(descriptor_); }
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;

 private:
  std::size_t read(std::span<char> space) override {
    while (true) {
      throw_if_cancelled();
      // A pipe may be silent for ever. And until it has had a writer, reading would find its end.
      constexpr int patience_in_milliseconds = 50;
      pollfd wanted{descriptor_, POLLIN, 0};
      const int ready = poll(&wanted, 1, patience_in_milliseconds);
      if (ready == 0) continue;
      const ssize_t count = ready > 0 ? ::read(descriptor_, space.data(), space.size()) : -1;
      if (count >= 0) return count;
      if (errno != EINTR && errno != EAGAIN) fail_to_read();
    }
  }

  [[noreturn]] void fail_to_read() const {
    fail("cannot read: " + std::generic_category().message(errno));
  }

  int descriptor_;
};

class MemorySource final : public ByteSource {
 public:
  MemorySource(std::string_view bytes, std::string name)
      : ByteSource(std::move(name)), rest_(bytes) {}

 private:
  std::size_t read(std::span<char> space) override {
    const std::size_t count = rest_.copy(space.data(), space.size());
    rest_.remove_prefix(count);
    return count;
  }

  std::string_view rest_;
};

}  // namespace

std::string_view ByteSource::peek() {
  if (!peeked_) {
    std::size_t size = 0;
    while (size < chunk_size && !has_ended_) {
      const std::size_t count = read(std::span(buffer_).subspan(size));
      has_ended_ = count == 0;
      size += count;
    }
    peeked_ = size;
  }
  return {buffer_.data(), *peeked_};
}

std::string_view ByteSource::take() {
  const std::string_view chunk = peek();
  peeked_.reset();
  bytes_taken_ += chunk.size();
  return chunk;
}

void ByteSource::fail(std::string_view cause) const {
  throw FileError(fmt::format("{}: {}", name_, cause));
}

std::unique_ptr<ByteSource> open_file(const std::string& path) {
  return std::make_unique<FileSource>(path);
}

std::unique_ptr<ByteSource> open_bytes(std::string_view bytes, std::string name) {
  return std::make_unique<MemorySource>(bytes, std::move(name));
}

}  // namespace quadrat::internal
