#pragma once

#include <utility>

#include "core/cancellation.hpp"
#include "core/work.hpp"

namespace quadrat::internal {

/// Gathers the work of small steps, and takes it to a checkpoint once it is worth the call.
class Meter {
 public:
  explicit Meter(const Checkpoint& checkpoint) : checkpoint_(checkpoint) {}

  void charge(Work work) {
    constexpr Work between_checkpoints = 200'000;
    total_ += work;
    unreported_ += work;
    if (unreported_ < between_checkpoints) return;
    throw_if_cancelled();
    checkpoint_(std::exchange(unreported_, 0));
  }
  Work total() const { return total_; }

 private:
  const Checkpoint& checkpoint_;
  Work total_ = 0;
  Work unreported_ = 0;
};

}  // namespace quadrat::internal
