#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "counter/tables/factor_graph.hpp"

namespace quadrat::internal {

/// The orders of the axes in one contraction. Vectors need a long run of entries that are
/// neighbours in all three tables, so it may pay to copy an input into another order first.
struct StepLayout {
  std::vector<Var> out;
  /// For each input, the axes of the copy if there is to be one. It may have further axes.
  std::array<std::optional<std::vector<Var>>, 2> copies;
  double products = 1;
  /// Of the products alone.
  double work = 0;
};

/// The variables of `kept` that come last are those that would best be the fastest.
StepLayout lay_out_step(const FactorGraph& graph, std::span<const Var> kept,
                        std::span<const Var> larger, std::span<const Var> smaller);

}  // namespace quadrat::internal
