#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/random.hpp"
#include "queries/best/cost_network.hpp"

namespace quadrat::internal {

/// Large neighbourhood search. A move fixes just enough variables for the rest to have a small
/// treewidth, and gives those their best values (Hamze and de Freitas, UAI 2004). Where that
/// stalls, it forces some values to change, descends again, and takes the best of both states
/// (Lempitsky, Rother, Roth and Blake, TPAMI 2010).
class NeighbourhoodSearch {
 public:
  /// `tell` hears of each state that a move gives. The network and the meter must outlive it.
  NeighbourhoodSearch(const CostNetwork& network, RandomStream random, Meter& meter,
                      std::function<void(const State&, Cost)> tell);

  /// Goes on from a state within these domains, if it finds one that is better than its own.
  void consider(Domains domains);
  /// Goes on until the meter has reached this total.
  void run_until(Work total);

 private:
  struct Scored {
    State state;
    Cost cost = forbidden;
  };

  /// The best state within the domains, after some of them have been cut down to one value: that of
  /// `anchor` where they have it.
  Scored best_within(Domains domains, const State& anchor);
  void fix_cutset(Domains& domains, const State& anchor, std::span<const Var> order);
  Scored descend(Scored start);
  Scored perturbed();

  const CostNetwork& network_;
  RandomStream random_;
  Meter& meter_;
  std::function<void(const State&, Cost)> tell_;
  Domains all_values_;
  std::vector<std::vector<Var>> orders_;
  Scored best_;
};

}  // namespace quadrat::internal
