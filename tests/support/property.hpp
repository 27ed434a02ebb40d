#pragma once

#include <cstdint>
#include <functional>

#include "core/formula.hpp"

namespace quadrat::internal::testing {

/// The seed is fixed, unless QUADRAT_TEST_SEED picks another. QUADRAT_TEST_SCALE multiplies the
/// runs.
std::uint64_t test_seed();
int scaled_runs(int runs);

/// Runs `property` on random formulas of up to `max_variables` variables, with projections, XORs,
/// gates, and free, fixed and equivalent variables. The property states what must hold with
/// GoogleTest's assertions; RapidCheck shrinks a formula on which one fails.
void for_random_formulas(int runs, Var max_variables,
                         const std::function<void(const Formula&, std::uint64_t seed)>& property);

}  // namespace quadrat::internal::testing
