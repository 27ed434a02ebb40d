#pragma once

#include <optional>
#include <vector>

#include "queries/workspace.hpp"

namespace quadrat::internal {

struct MarginalRequest {
  Guarantee guarantee;
  /// In rising order. Without them, those of `usually_shown`.
  std::optional<std::vector<Var>> shown;
  /// A bit-vector with at most so many values gets a share for each.
  std::size_t most_values = 0;
  bool wants_sensitivities = false;
};

/// The projection, and the outputs of a circuit that is projected on its inputs.
std::vector<Var> usually_shown(const Formula& formula);

/// The marginals as the user asks for them. No share is 0 or 1 unless its variable is forced.
Marginals shown_marginals(Workspace& workspace, const Assumptions& assumptions,
                          const MarginalRequest& request);

}  // namespace quadrat::internal
