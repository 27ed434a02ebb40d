#pragma once

#include <memory>

#include "counter/engine.hpp"

namespace quadrat::internal {

/// Tests every point of the support with the scan, on all threads: "The walk" in
/// docs/guarantees.md. It wins on circuits with up to about 30 inputs, however tangled they are. A
/// few pieces tell what the whole would cost, and it waits until it has saved up as much. It leaves
/// larger supports to its rivals, so it is never the only engine.
std::unique_ptr<Engine> make_walk_engine(Problem& problem, bool has_rivals);

inline constexpr EngineKind walk_engine{.name = "the walk",
                                        .choice = EngineChoice::exact,
                                        .weights = WeightKind::real,
                                        .compiles = false,
                                        .make = make_walk_engine};

}  // namespace quadrat::internal
