#include "supervisor.hpp"

#include <fmt/format.h>
#include <pthread.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "core/operating_system.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

// Wakes the supervising thread when it is no longer needed. Nobody else minds its being caught.
constexpr int wake_signal = SIGURG;

constexpr double live_delay = 1;
constexpr double live_interval = 0.2;
constexpr double plain_interval = 15;
constexpr const char* erase_line = "\r\x1b[K";

constexpr std::array<std::pair<int, std::string_view>, 4> stopping_signals{
    {{SIGINT, "SIGINT"}, {SIGTERM, "SIGTERM"}, {SIGHUP, "SIGHUP"}, {SIGXCPU, "SIGXCPU"}}};

bool is_ignored(int signal) {
  struct sigaction action {};
  return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

void show(const std::string& text) { write_aside(STDERR_FILENO, text, false); }

/// A live line that wraps cannot be erased.
std::size_t terminal_room() {
  winsize size{};
  const bool is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return is_known ? size.ws_col - 1U : std::string::npos;
}

}  // namespace

bool is_near_limit(std::uint64_t mebibytes) {
  constexpr double widest_margin = 64;
  const auto limit = static_cast<double>(mebibytes);
  return resident_mebibytes() > limit - std::min(limit / 16, widest_margin);
}

sigset_t block_supervised_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, wake_signal);
  for (const auto& [signal, name] : stopping_signals) {
    const bool is_under_nohup = signal == SIGHUP && is_ignored(signal);
    if (!is_under_nohup) sigaddset(&signals, signal);
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

Supervisor::Supervisor(Limits limits, Verbosity verbosity, Output& output)
    : limits_(std::move(limits)),
      shows_progress_(verbosity != Verbosity::quiet),
      on_terminal_(isatty(STDERR_FILENO) != 0),
      output_(output),
      next_report_(on_terminal_ ? live_delay : plain_interval) {
  thread_ = std::thread([this] {
    try {
      watch();
    } catch (const FileError& error) {
      show(fmt::format("{}\n", error.what()));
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

void Supervisor::show_beside_progress(std::string remark) {
  const std::lock_guard lock(mutex_);
  remark_ = std::move(remark);
}

void Supervisor::show_if_stopped(std::string note) {
  const std::lock_guard lock(mutex_);
  note_if_stopped_ = std::move(note);
}

double Supervisor::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Supervisor::watch() {
  constexpr std::chrono::milliseconds tick(20);
  while (true) {
    const std::optional<int> signal = wait_for_signal(signals_, tick);
    if (dismissed_) return;
    for (const auto& [stopping_signal, name] : stopping_signals) {
      if (signal == stopping_signal) stop(name);
    }
    if (limits_.seconds && seconds() >= *limits_.seconds) stop("the time limit");
    if (limits_.mebibytes && is_near_limit(*limits_.mebibytes)) stop("the memory limit");
    if (const auto rank = limits_.silent_rank ? limits_.silent_rank() : std::nullopt) {
      stop(fmt::format("the loss of rank {}", *rank), lost_rank);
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
  std::string line = fmt::format("c o {:.0f} s: {}", now, phase_);
  if (done_ > 0 || total_ > 1) line += fmt::format(", {}", done_);
  if (total_ > 1) line += fmt::format(" of {}", total_);
  line += fmt::format("; {:.0f} MiB", resident_mebibytes());
  if (!remark_.empty()) line += "; " + remark_;
  // Between words, since half of a number would be another number.
  if (const std::size_t room = terminal_room(); on_terminal_ && line.size() > room)
    line.resize(std::min(line.rfind(' ', room), room));
  show(on_terminal_ ? erase_line + line : line + "\n");
  live_line_shown_ = on_terminal_;
}

void Supervisor::clear_live_line() {
  const std::lock_guard lock(mutex_);
  if (on_terminal_) next_report_ = seconds() + live_delay;
  if (live_line_shown_) show(erase_line);
  live_line_shown_ = false;
}

void Supervisor::stop(std::string_view reason, ExitStatus status) {
  clear_live_line();
  if (!output_.stop()) return;
  const std::lock_guard lock(mutex_);
  show(fmt::format("quadrat: stopped by {} while {}\n", reason, phase_));
  show(note_if_stopped_);
  std::_Exit(status);
}

}  // namespace quadrat::internal
