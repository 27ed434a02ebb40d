#pragma once

#include <vector>

#include "circuit/valuation.hpp"

namespace quadrat::internal {

/// For each variable, the share of the total weight that has it true: "Marginals" in
/// docs/guarantees.md. The values must be up to date, none negative, and the root's above 0.
std::vector<double> shares_of(const Valuation& valuation);

}  // namespace quadrat::internal
