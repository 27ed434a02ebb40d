#pragma once

// All that POSIX has no call for.

#include <chrono>
#include <csignal>
#include <cstddef>
#include <optional>

namespace quadrat::internal {

/// How many cores the process may run on.
unsigned usable_cores();

/// It is only advice, which the system may ignore.
void ask_for_huge_pages(void* start, std::size_t bytes);

/// The memory that the process holds now, and the most that it has held.
double resident_mebibytes();
double peak_mebibytes();

/// One of the signals, which must be blocked, if it comes within that time.
std::optional<int> wait_for_signal(const sigset_t& signals, std::chrono::milliseconds longest);

}  // namespace quadrat::internal
