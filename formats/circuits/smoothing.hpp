#pragma once

#include <optional>

#include "circuit/circuit.hpp"
#include "formats/circuits/nnf.hpp"

// From the gates of a file to a Circuit, whose variables are the places in `Nnf::variables`.

namespace quadrat::internal {

struct SmoothedCircuit {
  Circuit circuit;
  bool was_smooth = true;
  /// The inputs of each OR imply opposite literals, which shows that they share no solution.
  bool has_only_decisions = true;
};

/// Adds to each input of an OR the variables that only the others have (Darwiche, 2001). It gives
/// nothing if the inputs of an AND share a variable.
std::optional<SmoothedCircuit> smoothed(const Nnf& nnf);

/// For a circuit that Quadrat has written. It takes only linear time, since it compares how many
/// variables the nodes have, and not which. It gives nothing if those numbers do not fit.
std::optional<Circuit> as_written(const Nnf& nnf);

}  // namespace quadrat::internal
