#pragma once

#include <cstddef>
#include <optional>

#include "core/work.hpp"
#include "quadrat/results.hpp"
#include "queries/assumptions.hpp"

namespace quadrat::internal {

/// Whether the formula is a circuit that is projected on its inputs, so that its outputs have
/// shares.
bool has_output_shares(const Formula& formula);

/// The exact shares of the outputs, if they take no more than this much work. Each has a decision
/// diagram of its own, since those are often small where one of all outputs is not.
std::optional<Marginals> exact_output_shares(const Formula& formula, const Assumptions& assumptions,
                                             double work, std::size_t bytes);

}  // namespace quadrat::internal
