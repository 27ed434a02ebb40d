#pragma once

#include <stop_token>

namespace quadrat::internal {

/// While it lives, `token` can cancel what the thread that made it is doing. The token belongs to
/// the thread, so that no layer has to pass it on; whoever starts another thread hands it over.
class CancellationScope {
 public:
  explicit CancellationScope(std::stop_token token);
  ~CancellationScope();
  CancellationScope(const CancellationScope&) = delete;
  CancellationScope& operator=(const CancellationScope&) = delete;

 private:
  std::stop_token token_;
  const std::stop_token* outer_;
};

/// That of the innermost scope.
std::stop_token current_stop_token();

/// Throws Cancelled. Every loop that can run for long calls it, and no destructor does.
void throw_if_cancelled();

}  // namespace quadrat::internal
