#include "solver/interruption.hpp"

#include <chrono>
#include <exception>

#include "core/cancellation.hpp"

namespace quadrat::internal {

Interruption::Interruption(std::atomic<bool>& flag)
    : flag_(flag), on_cancellation_(current_stop_token(), [this] { insist(); }) {}

// The solver lowers the flag as it starts, so raising it just once could come too early.
void Interruption::insist() {
  flag_ = true;
  try {
    insisting_ = std::jthread([this](const std::stop_token& is_over) {
      for (; !is_over.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
        flag_ = true;
      }
    });
  } catch (const std::exception&) {
    // With no thread to be had, once must do.
  }
}

}  // namespace quadrat::internal
