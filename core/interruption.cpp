#include "core/interruption.hpp"

#include <chrono>
#include <exception>
#include <utility>

#include "core/cancellation.hpp"

namespace quadrat::internal {

Interruption::Interruption(std::function<void()> interrupt)
    : interrupt_(std::move(interrupt)),
      on_cancellation_(current_stop_token(), [this] { insist(); }) {}

void Interruption::insist() {
  interrupt_();
  try {
    insisting_ = std::jthread([this](const std::stop_token& is_over) {
      for (; !is_over.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
        interrupt_();
      }
    });
  } catch (const std::exception&) {
    // With no thread to be had, once must do.
  }
}

}  // namespace quadrat::internal
