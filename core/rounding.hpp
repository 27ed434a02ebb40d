#pragma once

#include <gmpxx.h>

#include "quadrat/count.hpp"

// "Rounded counts" in docs/guarantees.md.

namespace quadrat::internal {

/// No rounded count is further from the truth than this share of it.
inline constexpr double most_rounding_error = 1e-9;

inline mpz_class ceiling_of(const mpq_class& number) {
  mpz_class whole;
  mpz_cdiv_q(whole.get_mpz_t(), number.get_num_mpz_t(), number.get_den_mpz_t());
  return whole;
}

/// The count that is known to be within a relative `error` of `value`, which must be above 0.
inline Count rounded_count(const mpq_class& value, double error) {
  constexpr double for_second_order = 1.001;
  constexpr double for_printing = 1e-14;
  const double stated = error * for_second_order + for_printing;
  const mpq_class margin = value * mpq_class(stated);
  return {value, false, true, value - margin, value + margin, 0, stated};
}

}  // namespace quadrat::internal
