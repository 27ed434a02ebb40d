#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "core/parallel/remote_workers.hpp"
#include "core/progress.hpp"
#include "quadrat/options.hpp"

namespace quadrat::internal {

/// Which engines the user wants.
using EngineChoice = quadrat::Engine;

/// SessionOptions, with nothing left open.
struct Options {
  std::uint64_t seed = 1;
  unsigned threads = 1;
  EngineChoice engine = EngineChoice::automatic;
  SupportMethod support = SupportMethod::arjun;
  CellMethod cells = CellMethod::automatic;
  /// For the exact engine's cache. Where hashing can take over, its trace gets as much
  /// again, and so do the envelope's tables.
  std::size_t cache_bytes = SessionOptions().cache_bytes;
  /// Without this the search keeps no trace, and there can be no samples.
  bool will_sample = true;
  /// Preprocessing then ignores the weights and keeps a literal for every projected variable, as a
  /// circuit of the user's formula needs.
  bool keeps_projection = false;
  /// Engines call these from any thread.
  Progress progress = ignore_progress;
  std::function<void(std::string_view)> remark = [](std::string_view) {};
  /// Workers in other processes, if there are any.
  RemoteWorkers* remote_workers = nullptr;
  /// A second set of them for the search alone, so that long tasks do not delay its barriers.
  RemoteWorkers* remote_searchers = nullptr;
  /// Engines that stay out of the race, because the caller runs them on the formula's own tables.
  std::vector<EngineChoice> engines_left_out = {};

  /// Those of other processes too.
  unsigned worker_count() const {
    return threads + (remote_workers != nullptr ? remote_workers->size() : 0);
  }
};

}  // namespace quadrat::internal
