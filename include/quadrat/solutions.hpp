#pragma once

#include <memory>
#include <optional>
#include <span>
#include <stop_token>

#include "quadrat/export.hpp"

namespace quadrat {

/// The solutions of a formula, one after the other. It does not depend on the session that made it.
class QUADRAT_EXPORT Solutions {
 public:
  Solutions(Solutions&& other) noexcept;
  Solutions& operator=(Solutions&& other) noexcept;
  ~Solutions();

  /// A literal for each projected variable in rising order, valid until the next call; none after
  /// the last. Once it has thrown, Cancelled for one, it throws std::logic_error.
  std::optional<std::span<const int>> next(const std::stop_token& stop = {});

 private:
  friend class Session;
  struct State;

  explicit Solutions(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace quadrat
