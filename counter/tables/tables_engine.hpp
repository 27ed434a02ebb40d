#pragma once

#include <functional>
#include <memory>

#include "counter/engine.hpp"
#include "counter/tables/variable_elimination.hpp"

namespace quadrat::internal {

/// What the tables engine works on, and how eagerly.
struct TablesJob {
  Options options;
  /// It is called once, when the engine begins.
  std::function<FactorGraph()> make_graph;
  /// Then so is a rounded count.
  bool is_whole = false;
  /// The turns that it lets pass first.
  double delay = 0;
  /// It does not wait to save up for a contraction that costs less than this.
  std::function<double()> advance;
  std::function<void(const Bounds&)> tell_bounds = {};
};

/// Variable elimination on dense tables. A step costs a fraction of a nanosecond for each entry, so
/// it wins where the treewidth is up to about 30 and few entries are 0. It knows its cost before it
/// begins, so it waits until it has saved up that much, and then runs to the end on all workers.
/// With no rivals, it throws Unsupported if the tables would be too large.
std::unique_ptr<Engine> make_tables_engine(TablesJob job, bool has_rivals);
std::unique_ptr<Engine> make_tables_engine(Problem& problem, bool has_rivals);

inline constexpr EngineKind tables_engine{.name = "the tables engine",
                                          .choice = EngineChoice::tables,
                                          .weights = WeightKind::real,
                                          .compiles = false,
                                          .make = make_tables_engine};

}  // namespace quadrat::internal
