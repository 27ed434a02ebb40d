#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include "core/gates/netlist.hpp"

namespace quadrat::internal {

/// Makes the node that is `then` if the sum's input at `place` is true, and else `otherwise`.
using MakeChoice = std::function<Lit(std::size_t place, Lit then, Lit otherwise)>;

/// Builds the ordered decision diagram of a sum, with its first input on top. `truth` is the
/// caller's constant. Before each layer it tells `may_take` about how many nodes it has so far,
/// and gives up if that says no.
std::optional<Lit> sum_diagram(const BoundedSum& sum, Lit truth, const MakeChoice& choose,
                               const std::function<bool(std::size_t nodes)>& may_take);

}  // namespace quadrat::internal
