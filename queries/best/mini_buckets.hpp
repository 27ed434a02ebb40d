#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "queries/best/cost_network.hpp"

namespace quadrat::internal {

/// Mini-bucket elimination with moment matching (Ihler, Flerova, Dechter and Otten, UAI 2012). It
/// bounds the cost of any state from below while the variables get their values, in the reverse of
/// the order. The bound is exact unless a bucket has to be split.
class MiniBuckets {
 public:
  /// Tables are joined only up to `most_entries`. The network must outlive it.
  MiniBuckets(const CostNetwork& network, std::span<const Var> order, double most_entries,
              Meter& meter);

  /// Before any variable has a value.
  Cost bound() const { return bound_; }
  /// What each value of the variable adds to the bound, once those after it in the order have
  /// theirs. Returns the work.
  Work increases(Var var, const State& state, std::vector<Cost>& by_value) const;
  std::size_t entries() const { return entries_; }

 private:
  struct MiniBucket {
    std::vector<Var> scope;
    std::vector<const CostTable*> inputs;
  };

  void place(const CostTable& table);
  std::vector<MiniBucket> split(Var var, double most_entries);
  CostTable join(const MiniBucket& mini_bucket, Meter& meter) const;
  void match_moments(Var var, std::span<CostTable> joined) const;

  const CostNetwork& network_;
  std::vector<std::uint32_t> positions_;
  /// By variable: the tables in its bucket, and the messages that stand for them afterwards.
  std::vector<std::vector<const CostTable*>> inputs_;
  std::vector<std::vector<CostTable>> messages_;
  Cost bound_;
  std::size_t entries_ = 0;
};

}  // namespace quadrat::internal
