#include "supervisor.hpp"

#include <fmt/core.h>
#include <pthread.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "core/errors.hpp"
#include "exit_status.hpp"

namespace quadrat {
namespace {

// Wakes the supervising thread when it is no longer needed. Nobody else minds its being caught.
constexpr int wake_signal = SIGURG;

constexpr double live_delay = 1;
constexpr double live_interval = 0.2;
constexpr double plain_interval = 15;
constexpr const char* erase_line = "\r\x1b[K";

}  // namespace

double memory_in_mebibytes(std::string_view field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return std::stod(line.substr(field.size() + 1)) / 1024;
  }
  return 0;
}

Supervisor::Supervisor(const Limits& limits, Verbosity verbosity, Output& output)
    : limits_(limits),
      shows_progress_(verbosity != Verbosity::quiet),
      on_terminal_(isatty(STDERR_FILENO) != 0),
      output_(output),
      next_report_(on_terminal_ ? live_delay : plain_interval) {
  sigemptyset(&signals_);
  for (const int signal : {SIGINT, SIGTERM, wake_signal}) sigaddset(&signals_, signal);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  thread_ = std::thread([this] {
    try {
      watch();
    } catch (const FileError& error) {
      fmt::print(stderr, "{}\n", error.what());
      std::_Exit(bad_input);
    }
  });
}

Supervisor::~Supervisor() {
  dismissed_ = true;
  pthread_kill(thread_.native_handle(), wake_signal);
  thread_.join();
  clear_live_line();
}

Progress Supervisor::progress() {
  return [this](std::string_view phase, std::uint64_t done, std::uint64_t total) {
    const std::lock_guard lock(mutex_);
    phase_ = phase;
    done_ = done;
    total_ = total;
  };
}

double Supervisor::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Supervisor::watch() {
  constexpr timespec tick{0, 20'000'000};
  while (true) {
    const int signal = sigtimedwait(&signals_, nullptr, &tick);
    if (dismissed_) return;
    if (signal == SIGINT || signal == SIGTERM) stop(signal == SIGINT ? "SIGINT" : "SIGTERM");
    if (limits_.seconds && seconds() >= *limits_.seconds) stop("the time limit");
    if (limits_.mebibytes &&
        memory_in_mebibytes("VmRSS") > static_cast<double>(*limits_.mebibytes)) {
      stop("the memory limit");
    }
    if (shows_progress_) show_progress();
    output_.flush_if_idle();
  }
}

void Supervisor::show_progress() {
  const std::lock_guard lock(mutex_);
  const double now = seconds();
  if (now < next_report_) return;
  next_report_ = now + (on_terminal_ ? live_interval : plain_interval);
  const std::string steps = total_ > 0 ? fmt::format(", {} of {}", done_, total_) : "";
  fmt::print(stderr, "{}c o {:.0f} s: {}{}{}", on_terminal_ ? erase_line : "", now, phase_, steps,
             on_terminal_ ? "" : "\n");
  live_line_shown_ = on_terminal_;
}

void Supervisor::clear_live_line() {
  const std::lock_guard lock(mutex_);
  if (on_terminal_) next_report_ = seconds() + live_delay;
  if (live_line_shown_) fmt::print(stderr, "{}", erase_line);
  live_line_shown_ = false;
}

void Supervisor::stop(std::string_view reason) {
  clear_live_line();
  if (!output_.stop()) return;
  const std::lock_guard lock(mutex_);
  fmt::print(stderr, "quadrat: stopped by {} while {}\n", reason, phase_);
  std::_Exit(stopped);
}

}  // namespace quadrat
