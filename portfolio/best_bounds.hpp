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
    // In place, since a bound can have millions of digits.
    bool has_changed = !best_;
    Bounds& best = best_ ? *best_ : best_.emplace(found);
    const auto take_if = [&](bool is_better, auto& bound, const auto& other) {
      if (is_better) bound = other;
      has_changed |= is_better;
    };
    take_if(found.lower > best.lower, best.lower, found.lower);
    take_if(found.likely_lower > best.likely_lower, best.likely_lower, found.likely_lower);
    take_if(best.lower > best.likely_lower, best.likely_lower, best.lower);
    take_if(found.upper < best.upper, best.upper, found.upper);
    const mpq_class& likely_upper = best.likely_upper ? *best.likely_upper : best.upper;
    take_if(found.likely_upper && *found.likely_upper < likely_upper, best.likely_upper,
            found.likely_upper);
    if (best.likely_upper && *best.likely_upper >= best.upper) best.likely_upper.reset();
    take_if(found.estimate && found.estimate != best.estimate, best.estimate, found.estimate);
    if (has_changed && listener_) listener_(best);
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
