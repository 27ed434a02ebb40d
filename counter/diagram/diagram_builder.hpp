#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "core/formula.hpp"
#include "core/gates/gate_graph.hpp"
#include "counter/diagram/diagram.hpp"

namespace quadrat::internal {

/// All constraints of a formula as one gate. Only variables outside the projection have
/// definitions. The formula must have no tables.
struct SingleOutput {
  explicit SingleOutput(const Formula& formula);
  SingleOutput(const SingleOutput&) = delete;
  SingleOutput& operator=(const SingleOutput&) = delete;
  ~SingleOutput() = default;

  Netlist netlist;
  Lit output;
  GateGraph graph;
  /// The nodes that the output depends on, each after its inputs.
  std::vector<std::size_t> cone;
};

struct BuildProgress {
  /// In memory now.
  std::size_t nodes = 0;
  /// The inputs that have been joined to their gates. Their total is the same for any order.
  std::size_t steps = 0;
};
/// As a Checkpoint is.
using BuildCheckpoint = std::function<void(Work, const BuildProgress&)>;

/// Builds the diagram of each gate from those of its inputs, and quantifies the hidden variables
/// away. `order` has the undefined variables of the cone, from the top. Throws Bdd::TooLarge.
Diagram build_diagram(const Formula& formula, const SingleOutput& gates,
                      const std::vector<Var>& order, std::size_t most_nodes,
                      const BuildCheckpoint& checkpoint);

}  // namespace quadrat::internal
