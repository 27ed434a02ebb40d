#include <iterator>
#include <map>
#include <utility>
#include <vector>

#include "queries/best/optimisers.hpp"

namespace quadrat::internal {
namespace {

/// A solution is known by its *detours*: the gates at which it takes the dearer branch. Its
/// successors have one more, at a gate that its walk meets later than those (Lawler, 1972).
class CircuitRanker {
 public:
  CircuitRanker(const Minimisation& problem, const Circuit& circuit, std::span<const Lit> excluded)
      : circuit_(circuit),
        possible_(circuit.possible_without(excluded)),
        least_(circuit.size()),
        cheaper_side_(circuit.size()) {
    for (const auto& [lit, cost] : problem.terms())
      least_[lit.renamed(problem.formula().place_of(lit.var())).index()] = cost;
    for (Node gate = circuit.first_gate(); gate < circuit.size(); ++gate) {
      throw_if_cancelled();
      cheaper_side_[gate] =
          possible_[gate] == 2 || (possible_[gate] == 3 && least_of(gate, 1) < least_of(gate, 0));
      least_[gate] = least_of(gate, cheaper_side_[gate] ? 1 : 0);
    }
  }

  void rank(Ranking& ranking) {
    if (!circuit_.is_empty() && possible_.back() != 0) waiting_.emplace(least_.back(), Detours());
    for (std::size_t left = ranking.places(); left > 0 && !waiting_.empty();) {
      throw_if_cancelled();
      const auto next = waiting_.extract(waiting_.begin());
      ranking.offer(next.key(), walk(next.key(), next.mapped(), --left));
    }
    ranking.note_exhausted();
  }

 private:
  using Node = Circuit::Node;
  /// In the order of the walk.
  using Detours = std::vector<Node>;

  mpz_class least_of(Node gate, unsigned side) const {
    mpz_class sum;
    for (const Node input : circuit_.branch(gate, side)) sum += least_[input];
    return sum;
  }

  /// Also queues the successors, and keeps only the `wanted` cheapest of all that wait.
  Bits walk(const mpz_class& cost, const Detours& detours, std::size_t wanted) {
    Bits solution(circuit_.variable_count());
    auto detour = detours.begin();
    for (std::vector pending{circuit_.root()}; !pending.empty();) {
      const Node node = pending.back();
      pending.pop_back();
      if (circuit_.is_literal(node)) {
        solution[Lit::from_index(node).var()] = Lit::from_index(node).is_positive();
        continue;
      }
      unsigned side = cheaper_side_[node] ? 1 : 0;
      if (detour == detours.end() && possible_[node] == 3 && wanted > 0) {
        queue(cost + least_of(node, 1 - side) - least_[node], detours, node, wanted);
      } else if (detour != detours.end() && *detour == node) {
        side = 1 - side;
        ++detour;
      }
      pending.insert(pending.end(), circuit_.branch(node, side).begin(),
                     circuit_.branch(node, side).end());
    }
    return solution;
  }

  void queue(mpz_class cost, const Detours& detours, Node further, std::size_t wanted) {
    if (waiting_.size() >= wanted && cost >= waiting_.rbegin()->first) return;
    waiting_.emplace(std::move(cost), detours)->second.push_back(further);
    if (waiting_.size() > wanted) waiting_.erase(std::prev(waiting_.end()));
  }

  const Circuit& circuit_;
  std::vector<std::uint8_t> possible_;
  /// By node: the cost of its cheapest solution.
  std::vector<mpz_class> least_;
  Bits cheaper_side_;
  std::multimap<mpz_class, Detours> waiting_;
};

}  // namespace

void rank_by_circuit(const Minimisation& problem, const Circuit& circuit,
                     std::span<const Lit> excluded, Ranking& ranking) {
  CircuitRanker(problem, circuit, excluded).rank(ranking);
}

}  // namespace quadrat::internal
