#pragma once

#include <algorithm>
#include <cstddef>

#include "core/work.hpp"

namespace quadrat::internal {

/// Decides how much of its turns the envelope uses. Unlike its rivals it soon knows what an answer
/// would cost, so it starts late and leaves the processor to them unless that is within reach.
/// It does so by being charged a multiple of its work: a price of 3 uses a third of each turn.
class EnvelopePace {
 public:
  /// If it `only_informs`, the count must be exact, and its estimate serves only a stopped run.
  EnvelopePace(std::size_t literals, bool only_informs)
      : only_informs_(only_informs),
        delay_((only_informs ? 2e8 : 2e7) + 500 * static_cast<double>(literals)) {}

  /// Returns the part of the turn that is left once the rivals have had their lead.
  Work take(Work turn) {
    granted_ += static_cast<double>(turn);
    return static_cast<Work>(std::clamp(granted_ - delay_, 0.0, static_cast<double>(turn)));
  }

  /// Sets the forecast for the whole answer. Without hits that is only a lower limit.
  void expect(double work, bool has_hits) {
    expected_ = work;
    has_hits_ = has_hits;
  }

  double expected() const { return expected_; }

  /// Returns what to charge for this work.
  Work price_of(Work work) {
    worked_ += static_cast<double>(work);
    if (expected_ > hopeless * granted_) return price_if_hopeless * work;
    if (only_informs_) return price_if_only_informing * work;
    return is_within(reach) ? work : price_if_unsure * work;
  }

  bool is_on_course() const { return !only_informs_ && is_within(close); }

  /// How long to wait until so much work is `close`, beside the turns so far.
  Work wait_before(double work) const {
    return static_cast<Work>(std::clamp(work / close - granted_, 0.0, 0x1p62));
  }

 private:
  static constexpr Work price_if_unsure = 2;
  static constexpr Work price_if_only_informing = 6;
  static constexpr Work price_if_hopeless = 12;
  // These compare the forecast with the turns so far. An answer that is close makes rivals give
  // way, one within reach gets whole turns, and a hopeless one gets the highest price.
  static constexpr double close = 15;
  static constexpr double reach = 40;
  static constexpr double hopeless = 1000;

  /// A forecast that is long overdue is no longer believed.
  bool is_within(double multiple) const {
    constexpr double grace = 1e9;
    return has_hits_ && expected_ < multiple * granted_ && worked_ < 8 * expected_ + grace;
  }

  bool only_informs_;
  double delay_;
  double granted_ = 0;
  double worked_ = 0;
  double expected_ = 0;
  bool has_hits_ = false;
};

}  // namespace quadrat::internal
