#pragma once

#include <vector>

#include "counter/diagram/diagram_builder.hpp"

namespace quadrat::internal {

/// A few different orders of the undefined variables in the cone, with the most promising first.
/// The size of a diagram can differ a thousandfold between them.
std::vector<std::vector<Var>> variable_orders(const Formula& formula, const SingleOutput& gates);

}  // namespace quadrat::internal
