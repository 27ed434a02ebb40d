#pragma once

#include <cstddef>
#include <variant>

#include "core/guarantee.hpp"
#include "core/work.hpp"
#include "sampler/request.hpp"

namespace quadrat::internal {

struct CountRequest {
  Guarantee guarantee = {};
  /// An engine that estimates is then never ready if it has a rival. It only reports its estimate,
  /// with its bounds.
  bool must_be_exact = false;
  /// An exact engine may then use floats. No weight is negative.
  bool may_be_rounded = false;
  /// Somebody hears of the bounds, so they are worth some work. That changes no engine's course.
  bool wants_bounds = false;
  /// Once there is an estimate, the search may still work this long for an exact count.
  double patience = 0;
};

/// Asks for a circuit of all solutions. Exact marginals and lists are read off one.
struct CompileRequest {
  /// The question is called off after this much work, or once no engine can go on in this much
  /// memory. Asking again goes on from there.
  Work work = unlimited;
  std::size_t bytes = unlimited;
};

using Question = std::variant<CountRequest, SampleRequest, CompileRequest>;

}  // namespace quadrat::internal
