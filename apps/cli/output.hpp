#pragma once

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <filesystem>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

namespace quadrat::internal {

/// Writes a comment or a message. Its loss must not end the run, so nothing is thrown, and without
/// `may_wait` it is dropped if its reader has stalled.
void write_aside(int descriptor, std::string_view text, bool may_wait = true);

/// Standard output, or a file that replaces its predecessor only once it is complete.
///
/// Text is written in whole pieces under a lock, so another thread can stop the run between two.
class Output {
 public:
  /// No path, or "-", means standard output. Throws FileError, as do the writing functions.
  explicit Output(const std::optional<std::string>& path);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  bool is_plain_file() const { return !target_.empty(); }

  void write(std::string_view text);
  /// Also says that what is written is worth keeping if the run is stopped, and what must follow it
  /// then.
  void write_and_keep(std::string_view text, std::string_view ending_if_stopped);
  /// Writes the last text, and puts the file in place.
  void finish(std::string_view text = {});

  /// Passes on what is buffered, as far as that needs no waiting.
  void flush_if_idle();
  /// Ends the output of a stopped run. Returns false if it was finished already. Otherwise it keeps
  /// the lock, because the process is about to end.
  bool stop();

 private:
  using Clock = std::chrono::steady_clock;

  std::unique_lock<std::timed_mutex> lock_for_writing();
  void append(std::string_view text);
  /// Gives up at the deadline if a reader is not taking any more.
  void flush(std::optional<Clock::time_point> deadline = std::nullopt);
  void open_draft(const std::filesystem::path& path);
  void put_in_place();
  [[noreturn]] void fail();

  std::timed_mutex mutex_;
  std::atomic<bool> is_stopping_ = false;
  std::string name_ = "<stdout>";
  int descriptor_ = STDOUT_FILENO;
  bool has_reader_ = false;
  std::filesystem::path target_;
  std::filesystem::path draft_;
  std::string buffer_;
  std::optional<std::string> ending_if_stopped_;
  bool finished_ = false;
};

}  // namespace quadrat::internal
