#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "core/bits.hpp"
#include "counter/counting_plan.hpp"

namespace quadrat {

struct SampleRequest {
  std::uint64_t samples = 10;
  /// With probability at least 1 - delta, every sample is within a factor 1 + epsilon of uniform.
  Guarantee guarantee{0.3, 0.01};
  /// Gives up independence between samples, and allows more than were asked for.
  bool batch = false;
};

/// Receives samples in order, a few at a time, as models of the reduced formula.
using ModelSink = std::function<void(std::span<const Model>)>;

}  // namespace quadrat
