#pragma once

#include <functional>
#include <stop_token>
#include <thread>

namespace quadrat::internal {

/// While it lives, cancelling the current thread calls `interrupt` again and again, from other
/// threads. A library may forget an interruption as it starts a call, so one could come too early.
class Interruption {
 public:
  explicit Interruption(std::function<void()> interrupt);

 private:
  void insist();

  std::function<void()> interrupt_;
  /// Declared before the callback that starts it.
  std::jthread insisting_;
  std::stop_callback<std::function<void()>> on_cancellation_;
};

}  // namespace quadrat::internal
