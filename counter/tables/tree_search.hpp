#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/cnf.hpp"
#include "counter/tables/contraction_tree.hpp"

namespace quadrat::internal {

/// Looks for a cheap contraction tree in steps of growing length, so that the caller can spend in
/// proportion to what the best one so far would cost (Kask and others, AAAI 2011). The result
/// depends on the graph and the number of steps alone.
class TreeSearch {
 public:
  /// The graph must outlive it.
  explicit TreeSearch(const FactorGraph& graph);

  /// Goes on while that is likely to pay for so many passes, and it has spent less than `budget` in
  /// all. The passes are of use only if their work comes within `reach`.
  void improve(double passes, double budget, double reach);
  /// None while every order has had a table that is too large.
  const std::optional<ContractionTree>& best() const { return best_; }
  /// Of one pass over the best tree, or infinity.
  double best_work() const { return best_work_; }
  Work spent() const { return spent_; }

 private:
  void step();
  std::optional<std::vector<Var>> min_fill_order(std::uint64_t attempt);
  std::vector<Var> numbered_order(bool is_reversed) const;
  /// Keeps the result if it is the best.
  void anneal(ContractionTree tree, unsigned passes);

  const FactorGraph& graph_;
  /// It has a clause for each factor's scope.
  Cnf scopes_;
  std::vector<char> is_summed_;
  RandomStream random_{StreamKey{}, 0};
  std::optional<ContractionTree> best_;
  double best_work_;
  std::uint64_t steps_ = 0;
  std::uint64_t orders_ = 0;
  Work spent_ = 0;
};

}  // namespace quadrat::internal
