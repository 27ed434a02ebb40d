#pragma once

#include <cstdint>
#include <set>
#include <span>

#include "core/formula.hpp"

namespace quadrat::internal::testing {

/// Bit v is the value of variable v.
using Assignment = std::uint64_t;

bool satisfies(const Formula& formula, Assignment assignment);
Assignment mask_of(std::span<const Var> variables);
Assignment assignment_of(std::span<const Lit> literals);

/// Every solution, with the variables outside `variables` cleared.
std::set<Assignment> solutions_on(const Formula& formula, std::span<const Var> variables);
std::set<Assignment> projected_solutions(const Formula& formula);
/// Whether it is an independent support, and none of its variables can go.
bool is_minimal_support(const Formula& formula, std::span<const Var> support);

mpq_class weight_of(const Formula& formula, Assignment solution);
/// With the multiplier. Without weights, each solution weighs 1.
mpq_class weighted_count(const Formula& formula);

}  // namespace quadrat::internal::testing
