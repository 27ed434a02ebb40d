#pragma once

#include <atomic>
#include <functional>
#include <stop_token>
#include <thread>

namespace quadrat::internal {

/// While it lives, cancelling the current thread raises the flag that ends the solver's search.
class Interruption {
 public:
  explicit Interruption(std::atomic<bool>& flag);

 private:
  void insist();

  std::atomic<bool>& flag_;
  /// Declared before the callback that starts it.
  std::jthread insisting_;
  std::stop_callback<std::function<void()>> on_cancellation_;
};

}  // namespace quadrat::internal
