#include "counter/envelope/ibound_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "counter/envelope/walks.hpp"

namespace quadrat::internal {
namespace {

constexpr unsigned min_i_bound = 2;
constexpr double least_patience = 0.5;
constexpr double most_patience = 6;

struct Footprint {
  std::size_t building = 0;
  std::size_t built = 0;
};

Footprint footprint_of(const EnvelopeProblem& problem, const Layout& layout) {
  constexpr std::size_t bytes_per_mini_bucket = 400;
  Footprint bytes;
  std::size_t largest = 0;
  for (const Layout::MiniBucket& mini_bucket : layout.mini_buckets) {
    bytes.building += bytes_per_mini_bucket + mini_bucket.entries() / 8;
    if (!layout.is_drawn(mini_bucket)) continue;
    const bool is_split = layout.buckets[mini_bucket.scope.back()].size() > 1;
    // It has a forward and a backward message, and at worst a shift of half the entries.
    bytes.building += mini_bucket.entries() * sizeof(double) * (is_split ? 3 : 2) / 2;
    bytes.built += bytes_per_mini_bucket + mini_bucket.entries() * sizeof(float);
    largest = std::max(largest, mini_bucket.entries());
  }
  for (const BitTable& table : problem.tables)
    bytes.building += sizeof(double) << table.bits.size();
  bytes.building += 4 * largest * sizeof(double);
  return bytes;
}

/// Returns the number of passes.
unsigned tighten_while_it_gains(MiniBucketBound& bound, double to_beat, unsigned most_passes) {
  constexpr double least_gain = 0.07;
  // The gains fall, so all that are still to come are about so many times the last.
  constexpr double horizon = 6;
  unsigned passes = 0;
  while (passes < most_passes && bound.value() > impossible) {
    const double before = bound.value();
    bound.tighten();
    ++passes;
    // After a loss the steps are shorter, so that is no reason to stop.
    const double gain = std::abs(before - bound.value());
    if (gain < least_gain || bound.value() - horizon * gain > to_beat) break;
  }
  return passes;
}

struct Pilot {
  double arrival_rate;
  double work_per_walk;
};

/// Multilevel splitting: it doubles the walks whenever half have stopped, and so can measure a rate
/// at which none of them would arrive.
Pilot run_pilot(const Envelope& envelope, std::uint32_t count, Meter& meter) {
  constexpr double least_rate = 0x1p-200;
  RandomStream random(StreamKey{}, 0);
  Walks walks(envelope, count, best_width());
  double share = 1.0 / count;
  double work_per_walk = 0;
  Depth steps = 0;
  for (; !walks.are_over() && share > least_rate; ++steps) {
    const Work work = walks.step(random);
    meter.charge(work);
    work_per_walk += share * static_cast<double>(work);
    for (; !walks.are_over() && 2 * walks.going() <= count; share /= 2) walks.double_up();
  }
  if (walks.going() > 0) return {share * walks.going(), work_per_walk};
  // The rest of the way is taken to be as hard as this.
  const double log_rate = binary_log(share) * envelope.depths() / steps;
  return {power_of_two(log_rate), work_per_walk};
}

}  // namespace

IBoundSearch::IBoundSearch(std::shared_ptr<const EnvelopeProblem> problem, unsigned max_i_bound)
    : problem_(std::move(problem)),
      max_i_bound_(max_i_bound),
      has_defined_(std::ranges::count(problem_->kinds, EnvelopeProblem::Kind::defined) > 0),
      has_chances_(std::ranges::any_of(problem_->tables, &BitTable::child_bits)),
      next_i_bound_(std::min(first_i_bound, max_i_bound)) {}

void IBoundSearch::tighten(std::size_t room, Meter& meter) {
  const Work start = meter.total();
  const double before = log_upper();
  work_on_tables_ = 0;
  // The plain order often follows the formula's structure, so every other attempt takes it.
  Shape shape{next_i_bound_, !envelope_ || envelope_->recipe().shape.draws_defined,
              attempts_ % 2 == 0 ? 0 : attempts_};
  attempt(shape, room, meter);
  if (can_tighten_ && has_defined_ && attempts_ % 3 == 0) {
    shape.draws_defined = !shape.draws_defined;
    attempt(shape, room, meter);
  }
  if (can_tighten_ && has_chances_ && (attempts_ == 0 || envelope_->recipe().shape.is_ancestral))
    attempt({.i_bound = next_i_bound_, .is_ancestral = true}, room, meter);
  // If even the first did not fit, narrower tables may.
  if (!envelope_ && next_i_bound_ > min_i_bound) {
    max_i_bound_ = next_i_bound_ = std::max(next_i_bound_ / 2, min_i_bound);
    can_tighten_ = true;
    return;
  }
  ++attempts_;
  last_attempt_ = meter.total() - start;
  drawing_since_attempt_ = 0;
  const bool has_halved = log_upper() < before - 1;
  patience_ = has_halved ? least_patience : std::min(3 * patience_, most_patience);

  // Each further variable doubles the tables, which at first may be the least of the cost.
  can_tighten_ &= next_i_bound_ < max_i_bound_;
  next_i_bound_ =
      std::min(next_i_bound_ + (2 * work_on_tables_ < last_attempt_ ? 2 : 1), max_i_bound_);
}

void IBoundSearch::attempt(const Shape& shape, std::size_t room, Meter& meter) {
  const Layout layout = lay_out(*problem_, shape, meter);
  const Footprint bytes = footprint_of(*problem_, layout);
  if (bytes.building > room) {
    can_tighten_ = false;
    return;
  }
  attempt_bytes_ = bytes.building;
  const Work start = meter.total();
  MiniBucketBound bound(*problem_, layout, best_width(), meter);
  // The first attempts are quick, since many a problem needs no more.
  const unsigned most_passes =
      layout.is_tight || layout.is_ancestral ? 0 : std::min(3 + 6 * attempts_, 24U);
  const Recipe recipe{shape, tighten_while_it_gains(bound, log_upper(), most_passes)};
  work_on_tables_ += meter.total() - start;
  if (!bound.is_in_range()) {
    can_tighten_ = false;
  } else if (bound.value() < log_upper() || layout.is_tight) {
    adopt(std::make_shared<Envelope>(problem_, recipe, layout, std::move(bound), meter), meter);
    envelope_bytes_ = bytes.built;
    can_tighten_ = !layout.is_tight && log_upper() > impossible;
  }
}

// Nothing changes until the last checkpoint is passed, since any may end the job.
void IBoundSearch::adopt(std::shared_ptr<const Envelope> envelope, Meter& meter) {
  const Work affordable = work_on_tables_ / (64 * Work{envelope->depths()} + 1);
  const auto walks = static_cast<std::uint32_t>(std::clamp<Work>(affordable, 32, 1024));
  const Pilot pilot = run_pilot(*envelope, walks, meter);
  arrival_rate_ = pilot.arrival_rate;
  work_per_walk_ = pilot.work_per_walk + 1;
  if (envelope_) exposure_ *= power_of_two(envelope->log_upper() - envelope_->log_upper());
  envelope_ = std::move(envelope);
  draws_ = 0;
  drawing_ = 0;
}

bool IBoundSearch::pays_to_tighten(double hits) const {
  // Even a perfect envelope leaves one draw for each hit.
  const double to_save = hits * (draws_per_hit() - 1) * work_per_draw();
  return can_tighten_ && to_save > 2 * static_cast<double>(next_attempt());
}

bool IBoundSearch::is_turn_of_draws() const {
  const double allowance = patience_ * static_cast<double>(last_attempt_);
  // The pilot can be wrong, so there are always a few.
  const bool is_in_reach = hits_ > 0 || work_per_walk_ / arrival_rate_ < 4 * allowance;
  return static_cast<double>(drawing_since_attempt_) < (is_in_reach ? allowance : allowance / 32);
}

double IBoundSearch::work_to_draw(std::uint64_t hits) const {
  constexpr double margin = 1.25;
  // The cost of a draw is only as sure as there have been draws.
  const Work on_trust = 4 * drawing_ + last_attempt_ / 8;
  return std::min(margin * static_cast<double>(hits) * work_per_hit(),
                  static_cast<double>(on_trust));
}

void IBoundSearch::observe(const DrawBatch& batch) {
  draws_ += batch.draws;
  drawing_ += batch.work;
  drawing_since_attempt_ += batch.work;
  exposure_ += static_cast<double>(batch.draws);
  hits_ += batch.hits.size();
}

double IBoundSearch::draws_per_hit() const {
  const auto hits = static_cast<double>(hits_);
  // The pilot counts as one hit, unless real ones show that it was far too pessimistic.
  const double by_pilot = 1 / arrival_rate_;
  const double prior = hits_ > 0 ? std::min(by_pilot, 2 * exposure_ / hits) : by_pilot;
  return std::max((exposure_ + prior) / (hits + 1), 1.0);
}

double IBoundSearch::work_per_draw() const {
  if (draws_ > 0) return static_cast<double>(drawing_) / static_cast<double>(draws_);
  return work_per_walk_ + static_cast<double>(envelope_->work_to_keep()) / draws_per_hit();
}

}  // namespace quadrat::internal
