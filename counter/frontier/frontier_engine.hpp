#pragma once

#include <memory>

#include "counter/engine.hpp"

namespace quadrat::internal {

/// Frontier-based dynamic programming (Sekine, Imai and Tani, ISAAC 1995; Kawahara, Inoue, Iwashita
/// and Minato, IEICE 2017), in several orders of the variables at once. See "Frontier DP" in
/// docs/guarantees.md.
///
/// It wins where few states are alive at a time, as with permutations, queens and grids. It works
/// on the components that the search has not finished. Of hidden variables it takes only those that
/// cut long XORs, so it is never the only engine.
std::unique_ptr<Engine> make_frontier_engine(Problem& problem, bool has_rivals);

inline constexpr EngineKind frontier_engine{.name = "frontier DP",
                                            .choice = EngineChoice::exact,
                                            .weights = WeightKind::complex,
                                            .compiles = true,
                                            .make = make_frontier_engine};

}  // namespace quadrat::internal
