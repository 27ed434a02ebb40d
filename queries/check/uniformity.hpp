#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "core/bits.hpp"
#include "core/random.hpp"

namespace quadrat::internal {

/// Each different sample, and how often it was drawn.
using Frequencies = std::map<Bits, std::uint64_t>;

std::uint64_t total_of(const Frequencies& frequencies);

// Each test gives a p-value: the chance that independent samples from the right distribution fare
// as badly. docs/guarantees.md has the methods.

/// Against equal chances for all `solutions`, each of which should be expected several times.
double test_goodness_of_fit(const Frequencies& samples, std::uint64_t solutions);

struct FrequencyTest {
  double p_value = 1;
  /// What fares worst: a literal that is true too often, or two that are equal too often. Their
  /// variables are places in a sample.
  std::vector<Lit> favoured = {};
};

/// Whether each variable is true as often as in the `reference`.
FrequencyTest test_variable_frequencies(const Frequencies& samples, const Frequencies& reference);

/// Whether two variables are equal as often as in the `reference`. Of many variables it takes some
/// at random.
FrequencyTest test_pairs_of_variables(const Frequencies& samples, const Frequencies& reference,
                                      RandomStream random);

/// Whether samples repeat as often as in the `reference`. It gives no less than 2 in 10,000.
double test_collisions(const Frequencies& samples, const Frequencies& reference,
                       RandomStream random);

}  // namespace quadrat::internal
