#pragma once

#include <cstdint>

namespace quadrat::internal {

/// An estimate is within a factor 1 + epsilon of the truth with probability at least 1 - delta.
struct Guarantee {
  double epsilon = 0.8;
  double delta = 0.2;

  /// Throws std::invalid_argument unless epsilon > 0 and 0 < delta < 1.
  void validate() const;
  bool operator==(const Guarantee&) const = default;
};

/// The answer is the median of the rounds.
struct CountingPlan {
  /// A round uses the first level whose cell has at most this many solutions.
  std::uint64_t threshold = 0;
  unsigned rounds = 1;

  /// About how many solver calls it takes.
  double calls() const;
};

/// Bounds the chance that one round errs by more than a factor 1 + epsilon: Lemma 4 of
/// docs/guarantees.md.
double bound_round_error(std::uint64_t threshold, double epsilon);
/// The same for the median of the rounds: Theorem 1.
double bound_error(const CountingPlan& plan, double epsilon);

/// The cheapest plan whose bound keeps the guarantee.
CountingPlan plan_count(const Guarantee& guarantee);

}  // namespace quadrat::internal
