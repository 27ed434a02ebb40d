#pragma once

#include <cstdint>

namespace quadrat {

/// An estimate is within a factor 1 + epsilon of the truth with probability at least 1 - delta.
struct Guarantee {
  double epsilon = 0.8;
  double delta = 0.2;

  /// Throws std::invalid_argument unless epsilon > 0 and 0 < delta < 1.
  void validate() const;
};

/// How one round turns cells into an estimate.
struct RoundRule {
  /// The round uses the first level whose cell has at most this many solutions.
  std::uint64_t threshold = 0;
  /// The cell's size is moved into this range before it is scaled.
  std::uint64_t least_size = 0;
  std::uint64_t greatest_size = 0;
};

/// Upper bounds on the chances that one round errs by more than a factor 1 + epsilon.
struct RoundErrors {
  double too_low = 1;
  double too_high = 1;
};

/// The answer is the median of the rounds.
struct CountingPlan {
  RoundRule rule;
  unsigned rounds = 1;
};

// Each of these is a step of the proof in docs/guarantees.md.

/// ApproxMC6's threshold and rounding.
RoundRule round_rule(double epsilon);
/// Lemma 3.
RoundErrors bound_round_errors(const RoundRule& rule, double epsilon);
/// Lemma 4.
double bound_median_error(const RoundErrors& errors, unsigned rounds);

CountingPlan plan_count(const Guarantee& guarantee);

}  // namespace quadrat
