#pragma once

#include <gmpxx.h>

#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <cstdint>

#include "core/random.hpp"

namespace quadrat::internal {

/// Turns draws into a Poisson process whose rate is the count, after Huber (2017).
///
/// A draw from an envelope of size U hits with probability N/U. If it takes an exponential time of
/// mean 1/U, hits arrive at rate N, however the envelopes change: Lemma 9 of docs/guarantees.md.
class Arrivals {
 public:
  explicit Arrivals(RandomStream& clock) : clock_(clock) {}

  void add_draws(std::uint64_t draws, const mpq_class& upper) {
    if (upper != upper_) {
      time_ = mpq_class(time() * upper).get_d();
      upper_ = upper;
    }
    if (draws > 0) time_ += draw_gamma(draws, clock_);
  }

  /// The duration of all draws so far. At the kth hit, N times this has the law Gamma(k).
  mpq_class time() const { return time_ / upper_; }

 private:
  struct Words {
    using result_type = std::uint64_t;
    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return ~result_type{0}; }
    result_type operator()() { return random.word(); }

    RandomStream& random;
  };

  /// The sum of `count` exponential times, by Marsaglia and Tsang (2000). Unlike Boost's, its value
  /// passes through no function of the C library, whose last bit may depend on the processor.
  static double draw_gamma(std::uint64_t count, RandomStream& random) {
    const double d = static_cast<double>(count) - 1.0 / 3;
    Words words{random};
    while (true) {
      const double x = boost::random::normal_distribution<>()(words);
      const double y = x / std::sqrt(9 * d);
      if (y <= -1) continue;
      const double cube_less_one = y * (3 + y * (3 + y));
      const double uniform = static_cast<double>(random.word()) * 0x1p-64;
      if (std::log(uniform) < x * x / 2 + d * (3 * std::log1p(y) - cube_less_one)) {
        return d * (1 + y) * (1 + y) * (1 + y);
      }
    }
  }

  RandomStream& clock_;
  mpq_class upper_ = 1;
  /// In units of 1 / `upper_`.
  double time_ = 0;
};

}  // namespace quadrat::internal
