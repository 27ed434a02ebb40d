#pragma once

#include <gmpxx.h>

#include <optional>

namespace quadrat {

/// The number of solutions, or their total weight.
struct Count {
  /// A whole number, unless the formula has weights.
  mpq_class value;
  bool is_exact = false;
  /// Weights can make the count 0 although there are solutions.
  bool is_satisfiable = false;
  /// With probability at least 1 - delta, the true count is between these, both included.
  mpq_class lower;
  mpq_class upper;
  /// With complex weights, the count is `value` plus i times this, and is always exact.
  mpq_class imaginary = 0;
  /// Above 0 if the count is only rounded. The true count is then certain to be between `lower` and
  /// `upper`, and to differ from `value` by at most this share of it, which is at most 1e-9.
  double rounding_error = 0;
};

/// What is known of a count before it is finished. It holds whenever the call is stopped.
struct Bounds {
  /// The two likely bounds both hold, except with at most this chance. The others are certain.
  static constexpr double risk = 0.01;

  mpq_class lower;
  mpq_class likely_lower;
  mpq_class upper;
  /// While the count has to be exact, or still may be: what `CountOptions::estimate` would have
  /// allowed.
  std::optional<mpq_class> estimate = {};
  /// It is there only if it is below `upper`.
  std::optional<mpq_class> likely_upper = {};

  bool operator==(const Bounds&) const = default;
};

}  // namespace quadrat
