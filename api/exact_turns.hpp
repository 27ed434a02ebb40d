#pragma once

#include <future>

#include "counter/exact/exact_engine.hpp"

namespace quadrat {

/// Gives the exact engine its turns. With a thread to spare, a turn runs beside the caller.
class ExactTurns {
 public:
  ExactTurns(ExactEngine& exact, bool has_spare_thread)
      : exact_(exact), has_spare_thread_(has_spare_thread) {}

  /// Ends the turn before, and takes this one or starts it. Returns false instead once `is_over`
  /// holds, which is asked only while the engine rests.
  template <class Condition>
  bool take(Work work, Condition is_over) {
    if (!has_spare_thread_) {
      exact_.grant(work);
      return !is_over();
    }
    finish();
    if (is_over()) return false;
    turn_ = std::async(std::launch::async, [this, work] { exact_.grant(work); });
    return true;
  }

  /// The engine must not be touched between `take` returning true and this.
  void finish() {
    if (turn_.valid()) turn_.get();
  }

 private:
  ExactEngine& exact_;
  bool has_spare_thread_;
  std::future<void> turn_;
};

}  // namespace quadrat
