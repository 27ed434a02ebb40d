#pragma once

#include <optional>
#include <vector>

#include "core/cnf.hpp"
#include "core/weights.hpp"

namespace quadrat::internal {

/// What the exact engine counts: the assignments to the counted variables that extend to a model,
/// each with the product of its literals' weights.
struct SearchProblem {
  Cnf cnf;
  std::vector<char> counted;
  /// For each variable. Only a counted one has weights, and without them both literals weigh 1.
  std::vector<std::optional<GaussianWeight>> weights;
  /// For each variable: whether it is counted, but a function of the counted ones that are not so
  /// marked. It has no weights.
  std::vector<char> defined;
  /// Long counts may then lose their last digits. No weight is negative or complex.
  bool may_round = false;

  /// Whether solutions can differ in it alone. A component without such variables counts 0 or 1.
  bool is_in_support(Var var) const { return counted[var] != 0 && defined[var] == 0; }
};

}  // namespace quadrat::internal
