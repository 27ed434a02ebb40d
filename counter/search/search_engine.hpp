#pragma once

#include <memory>

#include "counter/engine.hpp"

namespace quadrat::internal {

/// DPLL search with component caching and clause learning (Sang, Bacchus, Beame, Kautz and Pitassi,
/// SAT 2004), guided by a tree decomposition (Korhonen and Järvisalo, CP 2021). Its trace is a
/// circuit. See "Exact answers" in docs/guarantees.md.
std::unique_ptr<Engine> make_search_engine(Problem& problem, bool has_rivals);

inline constexpr EngineKind search_engine{.name = "the exact engine",
                                          .choice = EngineChoice::exact,
                                          .weights = WeightKind::complex,
                                          .compiles = true,
                                          .make = make_search_engine};

}  // namespace quadrat::internal
