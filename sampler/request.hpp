#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "core/bits.hpp"
#include "core/guarantee.hpp"
#include "quadrat/results.hpp"

namespace quadrat::internal {

struct SampleRequest {
  std::uint64_t samples = 10;
  /// With probability at least 1 - delta, every sample is within a factor 1 + epsilon of uniform.
  Guarantee guarantee{0.3, 0.01};
  /// Gives up independence between samples, and allows more than were asked for.
  bool batch = false;
};

/// From the strongest guarantee to the weakest.
enum class SamplingMethod {
  /// Follows the trace of an exact count. Exactly uniform, or in proportion to weight.
  trace,
  /// Walks down dense tables. Exactly uniform, or in proportion to weight.
  tables,
  /// Draws from a list of all solutions. Exactly uniform.
  listing,
  /// Keeps the random points that are solutions. Exactly uniform.
  rejection,
  /// Keeps some draws from an upper bound. Exactly uniform, or in proportion to weight.
  envelope,
  /// Draws a slot of a random cell. Almost uniform.
  slots,
  /// Gives whole random cells. Each solution is as frequent, but they are not independent.
  whole_cells,
};

inline SampleQuality quality_of(SamplingMethod method) {
  return {.is_exact = method < SamplingMethod::slots,
          .is_independent = method < SamplingMethod::whole_cells};
}

inline std::string_view name_of(SamplingMethod method) {
  switch (method) {
    case SamplingMethod::trace:
      return "trace";
    case SamplingMethod::tables:
      return "dense tables";
    case SamplingMethod::listing:
      return "listing";
    case SamplingMethod::rejection:
      return "rejection";
    case SamplingMethod::envelope:
      return "envelope";
    case SamplingMethod::slots:
      return "slots";
    case SamplingMethod::whole_cells:
      break;
  }
  return "whole cells";
}

/// Receives samples in order, a few at a time, as models of the reduced formula. Returns whether it
/// wants more.
using ModelSink = std::function<bool(std::span<const Model>)>;

}  // namespace quadrat::internal
