#pragma once

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

#include "command_line.hpp"
#include "output.hpp"
#include "program.hpp"

namespace quadrat::internal {

/// Memory grows between two looks at it, so a run stops a little short of its limit.
bool is_near_limit(std::uint64_t mebibytes);

/// Keeps the signals that a Supervisor waits for from this thread, and from those that it starts.
sigset_t block_supervised_signals();

/// Watches the clock for the user. From a thread of its own it shows progress, and ends the
/// process in good order at a limit or a signal, whatever the workers are in the middle of.
class Supervisor {
 public:
  /// Any thread that is older must have had the signals blocked, or it would receive them.
  Supervisor(Limits limits, Verbosity verbosity, Output& output);
  ~Supervisor();
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;

  Progress progress();
  void show_beside_progress(std::string remark);
  void show_if_stopped(std::string note);
  double seconds() const;

  /// Takes the live line off the terminal until the next report, to make room for other text.
  void clear_live_line();

  /// Ends the process, unless the answer is out already.
  void stop(std::string_view reason, ExitStatus status = stopped);

 private:
  void watch();
  void show_progress();

  Limits limits_;
  bool shows_progress_;
  bool on_terminal_;
  Output& output_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  sigset_t signals_ = block_supervised_signals();

  std::mutex mutex_;
  std::string phase_ = "reading";
  std::string remark_;
  std::string note_if_stopped_;
  std::uint64_t done_ = 0;
  std::uint64_t total_ = 0;
  double next_report_;
  bool live_line_shown_ = false;

  std::atomic<bool> dismissed_ = false;
  std::thread thread_;
};

}  // namespace quadrat::internal
