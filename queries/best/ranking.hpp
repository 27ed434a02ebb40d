#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <unordered_map>
#include <utility>

#include "core/bits.hpp"

namespace quadrat::internal {

/// The cheapest projected solutions so far, and what is known of all others. No cost is negative.
class Ranking {
 public:
  using Entry = std::pair<mpz_class, Bits>;

  explicit Ranking(std::size_t places) : places_(places) {}

  const std::set<Entry>& entries() const { return entries_; }
  std::size_t places() const { return places_; }
  /// What a solution has to stay below, once all places are taken. Otherwise it is null.
  const mpz_class* cost_to_beat() const {
    return entries_.size() == places_ ? &entries_.rbegin()->first : nullptr;
  }
  bool would_take(const mpz_class& cost) const {
    return cost_to_beat() == nullptr || cost < *cost_to_beat();
  }

  /// Of two costs for one solution, which hidden variables can cause, the lower counts.
  void offer(const mpz_class& cost, const Bits& solution) {
    if (!would_take(cost)) return;
    if (const auto [known, is_new] = costs_.try_emplace(solution, cost); !is_new) {
      if (known->second <= cost) return;
      entries_.erase({std::exchange(known->second, cost), solution});
    }
    entries_.emplace(cost, solution);
    if (entries_.size() > places_)
      costs_.erase(entries_.extract(std::prev(entries_.end())).value().second);
  }
  /// Every solution that costs less than this, and than the cost to beat, has been offered.
  void note_lower_bound(const mpz_class& bound) { lower_bound_ = std::max(lower_bound_, bound); }
  /// The same for any bound.
  void note_exhausted() { is_exhausted_ = true; }
  void merge(const Ranking& other) {
    for (const auto& [cost, solution] : other.entries_) offer(cost, solution);
    note_lower_bound(other.lower_bound_);
    is_exhausted_ |= other.is_exhausted_;
  }

  bool is_final() const { return is_exhausted_ || !would_take(lower_bound_); }
  /// No solution that is left out costs less. There must be an entry.
  const mpz_class& bound() const { return is_final() ? entries_.rbegin()->first : lower_bound_; }

 private:
  std::size_t places_;
  std::set<Entry> entries_;
  std::unordered_map<Bits, mpz_class> costs_;
  mpz_class lower_bound_;
  bool is_exhausted_ = false;
};

}  // namespace quadrat::internal
