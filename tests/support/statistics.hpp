#pragma once

#include <cstdint>
#include <span>

namespace quadrat::internal::testing {

// Each check rejects a correct implementation with probability below 10^-6 for a fresh seed.

/// Whether `misses` in `runs` is plausible when each run misses with probability at most `delta`.
bool misses_are_plausible(unsigned misses, unsigned runs, double delta);

/// Whether `hits` in `runs` is plausible for exactly this chance. It is meant to be used thousands
/// of times in one test, so it is that much more lenient.
bool hits_are_plausible(std::uint64_t hits, std::uint64_t runs, double chance);

/// Whether each outcome's frequency is plausible for a chance within 1 + epsilon of uniform.
bool is_almost_uniform(std::span<const std::uint64_t> frequencies, double epsilon);

/// Pearson's test against the given relative weights, or equal ones if there are none.
bool fits(std::span<const std::uint64_t> frequencies, std::span<const double> weights = {});

}  // namespace quadrat::internal::testing
