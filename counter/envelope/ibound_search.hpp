#pragma once

#include <cstddef>
#include <memory>

#include "counter/envelope/drawer.hpp"
#include "counter/envelope/envelope.hpp"

namespace quadrat::internal {

/// The i-bound is the most variables that a table may have. This is that of the first attempt.
inline constexpr unsigned first_i_bound = 8;

/// Searches for the best envelope of one problem, by raising the i-bound from attempt to attempt
/// and varying the order. Each attempt costs about twice the last, and is made only while the hits
/// that are missing would cost more still. No guarantee rests on these choices.
class IBoundSearch {
 public:
  IBoundSearch(std::shared_ptr<const EnvelopeProblem> problem, unsigned max_i_bound);

  const std::shared_ptr<const EnvelopeProblem>& problem() const { return problem_; }
  /// None before the first attempt, or if no tables have fitted.
  const std::shared_ptr<const Envelope>& envelope() const { return envelope_; }
  bool can_tighten() const { return can_tighten_; }
  /// Makes the next attempt, at about twice the cost of the last. If its tables would take more
  /// than `room`, it is the last.
  void tighten(std::size_t room, Meter& meter);
  std::size_t bytes_held() const { return envelope_bytes_; }
  std::size_t bytes_of_next_attempt() const { return 2 * attempt_bytes_; }
  Work next_attempt() const { return 2 * last_attempt_; }
  /// Whether so many hits would cost well more than the next attempt.
  bool pays_to_tighten(double hits) const;
  /// Whether to draw before the next attempt. Only draws can tell what hits cost.
  bool is_turn_of_draws() const;
  /// How much to spend on draws before another attempt is considered.
  double work_to_draw(std::uint64_t hits) const;

  /// Takes note of draws from the present envelope.
  void observe(const DrawBatch& batch);
  std::uint64_t hits_seen() const { return hits_; }
  /// These are optimistic until there have been some hits.
  double draws_per_hit() const;
  double work_per_draw() const;
  double work_per_hit() const { return draws_per_hit() * work_per_draw(); }

 private:
  double log_upper() const { return envelope_ ? envelope_->log_upper() : -impossible; }
  void attempt(const Shape& shape, std::size_t room, Meter& meter);
  void adopt(std::shared_ptr<const Envelope> envelope, Meter& meter);

  std::shared_ptr<const EnvelopeProblem> problem_;
  unsigned max_i_bound_;
  bool has_defined_;
  bool has_chances_;
  std::shared_ptr<const Envelope> envelope_;
  std::size_t envelope_bytes_ = 0;

  unsigned attempts_ = 0;
  unsigned next_i_bound_;
  bool can_tighten_ = true;
  Work last_attempt_ = 0;
  std::size_t attempt_bytes_ = 0;
  Work work_on_tables_ = 0;
  /// How much work draws get for each unit of the last attempt's.
  double patience_ = 1;
  Work drawing_since_attempt_ = 0;

  /// The share of all walks that reaches the end, as the pilot run has measured it.
  double arrival_rate_ = 1;
  double work_per_walk_ = 0;
  /// The draws from the present envelope, and their work.
  std::uint64_t draws_ = 0;
  Work drawing_ = 0;
  /// The draws from all envelopes, where one from a higher envelope counts for less.
  double exposure_ = 0;
  std::uint64_t hits_ = 0;
};

}  // namespace quadrat::internal
