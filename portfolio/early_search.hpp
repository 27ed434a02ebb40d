#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "core/parallel/background.hpp"
#include "core/work.hpp"
#include "preprocess/preprocess.hpp"

namespace quadrat::internal {

/// Gives the search turns while a slow Padoa's test goes on. It needs no small support, and may be
/// done sooner. The turns follow from the test's work alone, so a run repeats.
class EarlySearch {
 public:
  /// `solves_within(turn)` goes on with the search. With a `spare_thread` it runs beside the test.
  EarlySearch(std::function<bool(Work)> solves_within, bool spare_thread)
      : solves_within_(std::move(solves_within)), has_spare_thread_(spare_thread) {}

  /// Is told from time to time what the test has taken so far.
  bool has_solved_after(Work tested) {
    if (tested < next_turn_at_) return false;
    const bool is_first = std::exchange(next_turn_at_, tested + tested / 2) == 0;
    if (!has_spare_thread_) return solves_within_(is_first ? slow_padoa : tested / 8);
    if (under_way_ ? under_way_->wait() : solves_within_(slow_padoa)) return true;
    under_way_.emplace([this, tested] { return solves_within_(tested / 2); });
    return false;
  }

 private:
  std::function<bool(Work)> solves_within_;
  bool has_spare_thread_;
  Work next_turn_at_ = 0;
  std::optional<Background<bool>> under_way_;
};

}  // namespace quadrat::internal
