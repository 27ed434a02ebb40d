#pragma once

#include <cstddef>
#include <cstdint>

#include "core/progress.hpp"
#include "hashing/worker.hpp"
#include "pipeline/bounds.hpp"
#include "preprocess/preprocess.hpp"

namespace quadrat::internal {

enum class Engine { automatic, hashing, exact };

struct Options {
  std::uint64_t seed = 1;
  unsigned threads = 1;
  Engine engine = Engine::automatic;
  SupportMethod support = SupportMethod::arjun;
  CellMethod cells = CellMethod::automatic;
  /// For the exact engine's cache. Where hashing can take over, its trace gets as much again.
  std::size_t cache_bytes = std::size_t{1} << 30U;
  /// Without this the exact engine keeps no trace, and the pipeline cannot sample.
  bool will_sample = true;
  Progress progress = ignore_progress;
  /// Optional, and not used with weights.
  BoundsSink bounds = {};
};

}  // namespace quadrat::internal
