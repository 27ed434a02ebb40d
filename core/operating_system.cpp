#include "core/operating_system.hpp"

#include <sys/resource.h>

#ifdef __APPLE__
#include <mach/mach.h>
#include <sys/event.h>

#include <thread>
#else
#include <sched.h>
#include <sys/mman.h>

#include <fstream>
#include <string>
#include <string_view>
#endif

#include <algorithm>

#include "core/parallel/cores.hpp"

namespace quadrat::internal {
namespace {

timespec timespec_of(std::chrono::milliseconds time) {
  return {.tv_sec = time.count() / 1000, .tv_nsec = time.count() % 1000 * 1'000'000};
}

/// In bytes on macOS, and in KiB on Linux.
double largest_resident_size() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss);
}

}  // namespace

#ifdef __APPLE__

unsigned usable_cores() { return std::clamp(std::thread::hardware_concurrency(), 1U, max_threads); }

void ask_for_huge_pages(void* /*start*/, std::size_t /*bytes*/) {}

double resident_mebibytes() {
  mach_task_basic_info info{};
  mach_msg_type_number_t size = MACH_TASK_BASIC_INFO_COUNT;
  const kern_return_t result = task_info(mach_task_self(), MACH_TASK_BASIC_INFO,
                                         reinterpret_cast<task_info_t>(&info), &size);
  return result == KERN_SUCCESS ? static_cast<double>(info.resident_size) / 0x1p20
                                : peak_mebibytes();
}

double peak_mebibytes() { return largest_resident_size() / 0x1p20; }

std::optional<int> wait_for_signal(const sigset_t& signals, std::chrono::milliseconds longest) {
  // It stays open, so that it also notes what comes between two calls.
  static const int queue = kqueue();
  struct kevent event {};
  for (int signal = 1; signal < NSIG; ++signal) {
    if (sigismember(&signals, signal) == 0) continue;
    EV_SET(&event, signal, EVFILT_SIGNAL, EV_ADD, 0, 0, nullptr);
    kevent(queue, &event, 1, nullptr, 0, nullptr);
  }
  const timespec timeout = timespec_of(longest);
  if (kevent(queue, nullptr, 0, &event, 1, &timeout) != 1) return std::nullopt;
  return static_cast<int>(event.ident);
}

#else

namespace {

/// Without /proc it is the peak so far, which after an exec may be that of the parent.
double mebibytes_of_status(std::string_view field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return std::stod(line.substr(field.size())) / 1024;
  }
  return largest_resident_size() / 1024;
}

}  // namespace

unsigned usable_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) != 0) return 1;
  return std::clamp<unsigned>(CPU_COUNT(&cores), 1, max_threads);
}

void ask_for_huge_pages(void* start, std::size_t bytes) { madvise(start, bytes, MADV_HUGEPAGE); }

double resident_mebibytes() { return mebibytes_of_status("VmRSS:"); }
double peak_mebibytes() { return mebibytes_of_status("VmHWM:"); }

std::optional<int> wait_for_signal(const sigset_t& signals, std::chrono::milliseconds longest) {
  const timespec timeout = timespec_of(longest);
  const int signal = sigtimedwait(&signals, nullptr, &timeout);
  return signal < 0 ? std::nullopt : std::optional(signal);
}

#endif

}  // namespace quadrat::internal
