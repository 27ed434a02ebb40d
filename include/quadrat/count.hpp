#pragma once

#include <gmpxx.h>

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
};

}  // namespace quadrat
