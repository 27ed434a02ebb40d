#include "core/cancellation.hpp"

#include <utility>

#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

thread_local const std::stop_token* current = nullptr;

}  // namespace

CancellationScope::CancellationScope(std::stop_token token)
    : token_(std::move(token)), outer_(std::exchange(current, &token_)) {}

CancellationScope::~CancellationScope() { current = outer_; }

std::stop_token current_stop_token() { return current != nullptr ? *current : std::stop_token(); }

void throw_if_cancelled() {
  if (current != nullptr && current->stop_requested()) throw Cancelled();
}

}  // namespace quadrat::internal
