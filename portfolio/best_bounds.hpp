#pragma once

#include <algorithm>
#include <functional>
#include <mutex>
#include <optional>
#include <utility>

#include "quadrat/count.hpp"

namespace quadrat::internal {

/// The factor must not be negative.
inline Bounds scaled(Bounds bounds, const mpq_class& factor) {
  for (mpq_class* number : {&bounds.lower, &bounds.likely_lower, &bounds.upper}) *number *= factor;
  if (bounds.estimate) *bounds.estimate *= factor;
  if (bounds.likely_upper) *bounds.likely_upper *= factor;
  return bounds;
}

/// The count must be real, and exact if the factor is negative.
inline Count scaled(Count count, const mpq_class& factor) {
  if (factor == 0) return {0, true, count.is_satisfiable, 0, 0};
  for (mpq_class* number : {&count.value, &count.lower, &count.upper}) *number *= factor;
  return count;
}

/// The closest of the bounds that engines have told, from any thread: "Bounds of a stopped run" in
/// docs/guarantees.md.
class BestBounds {
 public:
  void note(const Bounds& found) {
    const std::lock_guard lock(mutex_);
    Bounds best = best_.value_or(found);
    best.lower = std::max(best.lower, found.lower);
    best.likely_lower = std::max({best.likely_lower, found.likely_lower, best.lower});
    best.upper = std::min(best.upper, found.upper);
    const mpq_class likely_upper =
        std::min(best.likely_upper.value_or(best.upper), found.likely_upper.value_or(best.upper));
    best.likely_upper = likely_upper < best.upper ? std::optional(likely_upper) : std::nullopt;
    if (found.estimate) best.estimate = found.estimate;
    if (std::exchange(best_, best) != best && listener_) listener_(best);
  }

  /// Moves an estimate into certain bounds that nearly meet, which can only bring it closer.
  Count narrowed(Count count) {
    const std::lock_guard lock(mutex_);
    if (!best_ || count.is_exact || count.rounding_error > 0) return count;
    if (1000 * (best_->upper - best_->lower) > best_->lower) return count;
    for (mpq_class* number : {&count.value, &count.lower, &count.upper})
      *number = std::clamp(*number, best_->lower, best_->upper);
    return count;
  }

  /// It had the guarantee of an earlier question.
  void forget_estimate() {
    const std::lock_guard lock(mutex_);
    if (best_) best_->estimate.reset();
  }

  /// Unless it is empty, the listener hears what is known now, and then of each improvement.
  void listen(std::function<void(const Bounds&)> listener) {
    const std::lock_guard lock(mutex_);
    listener_ = std::move(listener);
    if (best_ && listener_) listener_(*best_);
  }

 private:
  std::mutex mutex_;
  std::optional<Bounds> best_;
  std::function<void(const Bounds&)> listener_;
};

}  // namespace quadrat::internal
