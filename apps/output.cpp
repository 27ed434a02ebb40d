#include "output.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstdio>
#include <system_error>

#include "core/errors.hpp"
#include "core/text_file.hpp"

namespace quadrat {

namespace fs = std::filesystem;

Output::Output(const std::optional<std::string>& path) {
  if (!path || *path == "-") return;
  name_ = printable(*path);
  std::error_code ignored;
  const fs::file_status status = fs::status(*path, ignored);
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    descriptor_ = open(path->c_str(), O_WRONLY | O_CLOEXEC);  // a device or a pipe
    if (descriptor_ < 0) fail();
    return;
  }
  if (fs::exists(status) && access(path->c_str(), W_OK) != 0) fail();

  target_ = fs::exists(status) ? fs::canonical(*path) : fs::path(*path);
  const fs::path draft = target_.parent_path() / fmt::format(".quadrat-{}.part", getpid());
  descriptor_ = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail();
  draft_ = draft;
  if (fs::exists(status)) fs::permissions(draft_, status.permissions(), ignored);
}

Output::~Output() {
  if (descriptor_ != STDOUT_FILENO) close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

void Output::write(std::string_view text) {
  const std::lock_guard lock(mutex_);
  append(text);
  flush();
}

void Output::write_and_keep(std::string_view text, std::string_view ending_if_stopped) {
  const std::lock_guard lock(mutex_);
  append(text);
  ending_if_stopped_ = ending_if_stopped;
}

void Output::finish(std::string_view text) {
  const std::lock_guard lock(mutex_);
  append(text);
  put_in_place();
  finished_ = true;
}

void Output::flush_if_idle() {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (lock.owns_lock()) flush();
}

bool Output::stop() {
  // A writer that is stuck on a full pipe must not keep the process from ending.
  if (!mutex_.try_lock_for(std::chrono::milliseconds(500))) return true;
  if (finished_) {
    mutex_.unlock();
    return false;
  }
  if (ending_if_stopped_) {
    append(*ending_if_stopped_);
    put_in_place();
  } else if (!draft_.empty()) {
    unlink(draft_.c_str());
  }
  return true;
}

void Output::append(std::string_view text) {
  constexpr std::size_t full = 1U << 16U;
  buffer_ += text;
  if (buffer_.size() >= full) flush();
}

void Output::flush() {
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) rest.remove_prefix(written);
  }
  buffer_.clear();
}

void Output::put_in_place() {
  flush();
  if (draft_.empty()) return;
  if (fsync(descriptor_) != 0 || std::rename(draft_.c_str(), target_.c_str()) != 0) fail();
  draft_.clear();
}

void Output::fail() const {
  const std::string cause = std::generic_category().message(errno);
  throw FileError(fmt::format("{}: cannot write: {}", name_, cause));
}

}  // namespace quadrat
