#pragma once

#include <cstdint>
#include <functional>
#include <map>

#include "core/bits.hpp"
#include "core/formula.hpp"
#include "quadrat/results.hpp"

namespace quadrat::internal::testing {

/// Returns its place.
std::uint32_t add_discrete(Formula& formula, std::uint32_t values);
void add_table(Formula& formula, std::vector<std::uint32_t> scope,
               const std::vector<double>& entries, bool is_conditional = false);

/// A few discrete variables with tables, some of them chances. Zeros, fractions and extreme entries
/// are common. Many also have Boolean variables, clauses, XORs, weights or a projection, and some
/// no weights at all.
Formula random_network(std::uint64_t seed);
/// Runs `property` on so many of those, with the seed and scale of `for_random_formulas`.
void for_random_networks(int runs,
                         const std::function<void(const Formula&, std::uint64_t)>& property);

/// Each variable has so many random parents, or all before it, and no chance is 0.
Formula bayesian_network(std::uint32_t variables, std::uint32_t parents, std::uint32_t values,
                         std::uint64_t seed);

/// The solutions by the places in the projection, each with its weight, which may be 0. They come
/// from trying all values.
using WeightedSolutions = std::map<Bits, mpq_class>;
WeightedSolutions weighted_solutions(const Formula& formula);
mpq_class total_of(const WeightedSolutions& solutions);

void expect_marginals(const Marginals& found, const WeightedSolutions& solutions, double tolerance);
/// Each sample must be a solution that weighs something, and their frequencies must fit the
/// weights.
void expect_fair(const std::vector<Bits>& samples, const WeightedSolutions& solutions);

}  // namespace quadrat::internal::testing
