#pragma once

#include <span>
#include <vector>

#include "circuit/circuit.hpp"
#include "core/formula.hpp"
#include "core/progress.hpp"
#include "core/work.hpp"

// The literals of some variables that hold in every solution, in the order of the variables. Both
// functions throw NoSolutions.

namespace quadrat::internal {

/// By a solver, among the solutions with the `required` literals. With a `budget`, it leaves out
/// those that are too hard to prove.
std::vector<Lit> backbone_of(const Formula& formula, std::span<const Lit> required,
                             std::span<const Var> variables, const Progress& progress,
                             Work budget = unlimited);

/// Of the formula's circuit, without its `excluded` literals. The variables must be projected.
std::vector<Lit> backbone_of(const Circuit& circuit, std::span<const Lit> excluded,
                             const Formula& formula, std::span<const Var> variables);

}  // namespace quadrat::internal
