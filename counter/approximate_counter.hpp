#pragma once

#include <gmpxx.h>

#include "core/progress.hpp"
#include "core/random.hpp"
#include "counter/counting_plan.hpp"
#include "hashing/survey.hpp"
#include "hashing/worker.hpp"

namespace quadrat::internal {

struct Estimate {
  mpz_class count;
  bool is_exact = false;
};

/// Counts the solutions on the workers' support: Theorem 1 of docs/guarantees.md.
Estimate count_by_hashing(Workers& workers, const Survey& survey, const CountingPlan& plan,
                          const StreamKey& streams, const Progress& progress = ignore_progress);

}  // namespace quadrat::internal
