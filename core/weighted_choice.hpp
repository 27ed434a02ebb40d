#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "core/wide_float.hpp"

namespace quadrat::internal {

/// Picks one of several options in exact proportion to their weights. Floats decide, unless the
/// random number comes within their error of a boundary: "Weighted choices" in docs/guarantees.md.
class WeightedChoice {
 public:
  /// Each may be off by a relative 2^-51. At least one must be above 0.
  void set_weights(std::span<const WideFloat> weights);

  /// `exact_weights()` gives a vector of fractions, and is seldom called.
  std::size_t pick(RandomStream& random, auto exact_weights) const {
    const std::uint64_t word = random.word();
    const std::size_t option = pick_by_floats(word);
    return option < totals_.size() ? option : pick_exactly(exact_weights(), word, random);
  }

  /// The same choice for the random real whose first 64 bits are `word`, without floats.
  static std::size_t pick_exactly(std::span<const mpq_class> weights, std::uint64_t word,
                                  RandomStream& random);

 private:
  /// Returns the number of options if it is too close to call.
  std::size_t pick_by_floats(std::uint64_t word) const;

  /// Of the weights up to each, scaled so that the largest weight is near 1.
  std::vector<double> totals_;
};

}  // namespace quadrat::internal
