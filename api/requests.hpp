#pragma once

// A user's options, checked and put in the terms of the layers below.

#include <optional>
#include <vector>

#include "core/formula.hpp"
#include "counter/options.hpp"
#include "quadrat/options.hpp"
#include "queries/cover/covering.hpp"

namespace quadrat::internal {

Options pipeline_options(const SessionOptions& options);

/// In rising order.
std::optional<std::vector<Var>> shown_variables(const std::optional<std::vector<int>>& numbers,
                                                const Formula& formula);

CoverRequest cover_request(const CoverOptions& options, const Formula& formula);

}  // namespace quadrat::internal
