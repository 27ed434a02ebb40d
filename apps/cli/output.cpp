#include "output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdio>
#include <system_error>
#include <utility>

#include "formats/printable.hpp"
#include "formats/tokens.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {

namespace {

namespace fs = std::filesystem;

// The longest that a stopped run waits for a writer to pause, and then for its reader.
constexpr std::chrono::milliseconds patience(400);

/// Unlike a file, such a descriptor can keep a writer waiting for ever.
bool leads_to_reader(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 &&
         (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode) || isatty(descriptor) != 0);
}

/// A pipe takes this much whole or not at all. It ends at a line's end unless the line is longer.
std::string_view first_atomic_piece(std::string_view text) {
  if (text.size() <= PIPE_BUF) return text;
  const std::size_t line_end = text.rfind('\n', PIPE_BUF - 1);
  return text.substr(0, line_end == std::string_view::npos ? PIPE_BUF : line_end + 1);
}

/// Without a limit it waits for as long as it takes.
bool becomes_writable(int descriptor, std::optional<std::chrono::milliseconds> limit) {
  pollfd wanted{descriptor, POLLOUT, 0};
  return poll(&wanted, 1, limit ? std::max(0, static_cast<int>(limit->count())) : -1) != 0;
}

/// Such a name may lead to a file that the shell is appending to, which must not be replaced.
std::optional<int> descriptor_named_by(std::string_view path) {
  if (path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  for (const std::string_view folder : {"/dev/fd/", "/proc/self/fd/"}) {
    const auto number =
        path.starts_with(folder) ? parse_integer(path.substr(folder.size())) : std::nullopt;
    if (number && *number >= 0 && *number <= INT_MAX) return static_cast<int>(*number);
  }
  return std::nullopt;
}

}  // namespace

void write_aside(int descriptor, std::string_view text, bool may_wait) {
  constexpr std::chrono::milliseconds moment(50);
  while (!text.empty() &&
         becomes_writable(descriptor, may_wait ? std::nullopt : std::optional(moment))) {
    const std::string_view piece = first_atomic_piece(text);
    const ssize_t written = write(descriptor, piece.data(), piece.size());
    if (written <= 0) return;
    text.remove_prefix(written);
  }
}

Output::Output(const std::optional<std::string>& path) {
  if (path && *path != "-") {
    name_ = display_name(*path);
    std::error_code ignored;
    const fs::file_status status = fs::status(*path, ignored);
    if (const std::optional<int> descriptor = descriptor_named_by(*path)) {
      descriptor_ = dup(*descriptor);
    } else if (fs::exists(status) && !fs::is_regular_file(status)) {
      descriptor_ = open(path->c_str(), O_WRONLY | O_CLOEXEC);  // It is a device or a pipe.
    } else {
      open_draft(*path);
    }
    if (descriptor_ < 0) fail();
  }
  has_reader_ = leads_to_reader(descriptor_);
}

void Output::open_draft(const fs::path& path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (fs::exists(status) && access(path.c_str(), W_OK) != 0) fail();
  target_ = fs::exists(status) ? fs::canonical(path) : path;

  // Another run may have a draft there, or have been killed and left one.
  fs::path draft;
  unsigned attempt = 0;
  do {
    draft = target_.parent_path() / fmt::format(".quadrat-{}.part", attempt++);
    descriptor_ = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor_ < 0 && errno == EEXIST);
  if (descriptor_ < 0) fail();
  draft_ = draft;
  if (fs::exists(status)) fs::permissions(draft_, status.permissions(), ignored);
}

Output::~Output() {
  if (descriptor_ != STDOUT_FILENO) close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

// A busy writer would take the lock again and again before `stop` got it.
std::unique_lock<std::timed_mutex> Output::lock_for_writing() {
  is_stopping_.wait(true);
  return std::unique_lock(mutex_);
}

void Output::write(std::string_view text) {
  const std::unique_lock lock = lock_for_writing();
  append(text);
  flush();
}

void Output::write_and_keep(std::string_view text, std::string_view ending_if_stopped) {
  const std::unique_lock lock = lock_for_writing();
  append(text);
  ending_if_stopped_ = ending_if_stopped;
}

void Output::finish(std::string_view text) {
  const std::unique_lock lock = lock_for_writing();
  append(text);
  flush();
  put_in_place();
  finished_ = true;
}

void Output::flush_if_idle() {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (lock.owns_lock()) flush(Clock::now());
}

bool Output::stop() {
  is_stopping_ = true;
  // A writer that is stuck on a full pipe must not keep the process from ending.
  while (!mutex_.try_lock_for(patience)) {
    if (has_reader_) return true;
  }
  if (finished_) {
    mutex_.unlock();
    return false;
  }
  if (ending_if_stopped_) {
    buffer_ += *ending_if_stopped_;
    flush(Clock::now() + patience);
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

void Output::flush(std::optional<Clock::time_point> deadline) {
  const auto is_ready = [&] {
    return !deadline || becomes_writable(descriptor_, std::chrono::ceil<std::chrono::milliseconds>(
                                                          *deadline - Clock::now()));
  };
  std::string_view rest = buffer_;
  while (!rest.empty() && is_ready()) {
    const std::string_view piece = has_reader_ ? first_atomic_piece(rest) : rest;
    const ssize_t written = ::write(descriptor_, piece.data(), piece.size());
    if (written >= 0) {
      rest.remove_prefix(written);
    } else if (errno == EAGAIN) {
      if (!deadline) becomes_writable(descriptor_, std::nullopt);
    } else if (errno != EINTR) {
      fail();
    }
  }
  buffer_.erase(0, buffer_.size() - rest.size());
}

void Output::put_in_place() {
  if (draft_.empty()) return;
  if (fsync(descriptor_) != 0 || std::rename(draft_.c_str(), target_.c_str()) != 0) fail();
  draft_.clear();
}

void Output::fail() {
  if (errno == EPIPE) {  // The reader has had enough.
    std::signal(SIGPIPE, SIG_DFL);
    std::raise(SIGPIPE);
  }
  const std::string cause = std::generic_category().message(errno);
  // The supervisor ends the process without running the destructor.
  if (!draft_.empty()) unlink(std::exchange(draft_, {}).c_str());
  throw FileError(fmt::format("{}: cannot write: {}", name_, cause));
}

}  // namespace quadrat::internal
