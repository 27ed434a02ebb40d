#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/bits.hpp"
#include "core/formula.hpp"
#include "core/work.hpp"
#include "counter/options.hpp"
#include "quadrat/results.hpp"

namespace quadrat::internal {

/// Throws std::invalid_argument unless it is 1, 2 or 3.
void validate_strength(unsigned strength);

struct CoverRequest {
  unsigned strength = 2;
  /// With the kept ones. It must not be below their number.
  std::size_t most_rows = unlimited;
  /// The first solutions have these literals, as far as those are projected.
  std::vector<std::vector<Lit>> kept = {};
  /// A bit-vector with at most so many values is one parameter.
  std::size_t most_values = 0;
  /// Hears of an answer while the search for a better one goes on, unless it is empty.
  std::function<void(const std::vector<Bits>&)> tell = {};
  /// Hears of each kept row that is in no solution. If it is empty, such a row is refused.
  std::function<void(std::size_t)> on_stale_row = {};
};

struct Cover {
  /// By the places in the projection. There are none only if the formula has none.
  std::vector<Bits> solutions;
  /// It is measured only if the rows are limited.
  std::optional<Coverage> coverage = {};
};

/// Few projected solutions, none that weighs 0, that hold every tuple that such solutions can, or
/// as many as it can fit in. Throws std::invalid_argument if it refuses a kept row.
Cover find_cover(Formula formula, const CoverRequest& request, const Options& options);
/// It is quicker than `find_cover`, but the cover is not as small.
std::vector<Bits> find_any_cover(Formula formula, unsigned strength, const Options& options);

}  // namespace quadrat::internal
