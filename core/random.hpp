#pragma once

#include <gmpxx.h>

#include <boost/random/mersenne_twister.hpp>
#include <cstddef>
#include <cstdint>

#include "core/bits.hpp"

namespace quadrat::internal {

/// What a stream is for. The numbers are part of every seeded result: never change one.
enum class Purpose : std::uint32_t {
  preprocessing = 0,
  pilot = 1,
  counting_round = 2,
  sampler_bound = 3,
  sampling_trial = 4,
  free_variables = 5,
  exact_draws = 6,
  checking = 7,
  later_pipeline = 8,
  envelope_draws = 9,
  envelope_clock = 10,
  deeper_problem = 11,
  circuit_draws = 12,
  covering = 13,
  table_draws = 14,
  barren_draws = 15,
  walk_draws = 16,
  weight_rejection = 17,
  finer_weights = 18,
  diagram_draws = 19,
  neighbourhoods = 20,
  local_search = 21,
};

/// Names a family of streams. A task draws from the stream with its own index, so the worker that
/// runs it, and when, makes no difference.
struct StreamKey {
  std::uint64_t seed = 1;
  Purpose purpose = Purpose::preprocessing;
  std::uint32_t attempt = 0;
};

/// The same numbers on every platform, which the standard library's distributions do not give.
class RandomStream {
 public:
  RandomStream(const StreamKey& key, std::uint64_t index);

  std::uint64_t word() { return engine_(); }
  /// A stream that is independent of what this one gives from now on.
  RandomStream branch();
  /// Uniform in [0, bound).
  std::uint64_t below(std::uint64_t bound);
  mpz_class below(const mpz_class& bound);
  Bits bits(std::size_t count);
  /// True with probability exactly first / (first + second). Neither may be negative, nor both 0.
  bool picks_first(const mpz_class& first, const mpz_class& second) {
    return picks_first(first, second, word());
  }
  /// The same, where the first word of the random number has been drawn already.
  bool picks_first(const mpz_class& first, const mpz_class& second, std::uint64_t next_word);

 private:
  boost::random::mt19937_64 engine_;
};

}  // namespace quadrat::internal
