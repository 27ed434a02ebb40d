#include "counter/diagram/diagram.hpp"

#include <array>
#include <bit>
#include <cstdint>
#include <deque>
#include <unordered_map>
#include <utility>

#include "circuit/whole_weights.hpp"
#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

using Edge = Bdd::Edge;

/// Numbers for the few edges that have one at a time. Their storage is reused.
class EdgeNumbers {
 public:
  explicit EdgeNumbers(const Bdd& bdd) : slots_(2 * bdd.size()) {}

  mpz_class& operator[](Edge edge) {
    std::uint32_t& slot = slots_[edge.index()];
    if (slot != 0) return numbers_[slot];
    if (unused_.empty()) {
      slot = static_cast<std::uint32_t>(numbers_.size());
      return numbers_.emplace_back();
    }
    slot = unused_.back();
    unused_.pop_back();
    return numbers_[slot] = 0;
  }
  void release(Edge edge) { unused_.push_back(slots_[edge.index()]); }

 private:
  std::vector<std::uint32_t> slots_;
  std::deque<mpz_class> numbers_{0};
  std::vector<std::uint32_t> unused_;
};

/// Gates that leave a run of variables free. They make a circuit smooth where an edge skips levels.
class FreeRuns {
 public:
  FreeRuns(Circuit& circuit, std::vector<Var> variables)
      : circuit_(circuit), variables_(std::move(variables)) {}

  /// Of the variables from `first` to before `end`, of which there must be one.
  Circuit::Node gate(std::uint32_t first, std::uint32_t end) {
    const std::uint64_t key = std::uint64_t{first} << 32U | end;
    if (const auto known = gates_.find(key); known != gates_.end()) return known->second;
    if (end - first == 1) {
      const Circuit::Node positive = Lit::positive(variables_[first]).index();
      const Circuit::Node negative = Lit::negative(variables_[first]).index();
      return gates_[key] = circuit_.add_gate({&positive, 1}, {&negative, 1});
    }
    // Runs that are cut at the roundest number share their parts.
    const std::uint32_t middle = (end - 1) & ~(std::bit_floor(first ^ (end - 1)) - 1);
    const std::array halves{gate(first, middle), gate(middle, end)};
    return gates_[key] = circuit_.add_gate(halves);
  }

 private:
  Circuit& circuit_;
  std::vector<Var> variables_;
  std::unordered_map<std::uint64_t, Circuit::Node> gates_;
};

}  // namespace

// The number of an edge is the weight of all assignments that lead to it. Those are free from its
// level on, so a node divides by its variable's two weights together, and skipping costs nothing.
mpz_class Diagram::count(const LiteralWeights& weights) const {
  if (!has_solutions()) return 0;
  std::map<Var, WholeWeight> listed = by_variable(weights);
  const auto level_count = static_cast<Bdd::Level>(places.size());
  const Grouped<Edge> layers = bdd.layers(root, level_count);
  std::vector<WholeWeight> by_level(level_count, {1, 1});
  Product<mpz_class> tested;
  std::size_t untested = projected_count;
  for (Bdd::Level level = 0; level < level_count; ++level) {
    if (layers[level].empty()) continue;
    if (auto entry = listed.extract(places[level])) by_level[level] = std::move(entry.mapped());
    tested.multiply_by(by_level[level].positive + by_level[level].negative);
    --untested;
  }

  EdgeNumbers numbers(bdd);
  numbers[root] = tested.value();
  for (Bdd::Level level = 0; level < level_count; ++level) {
    throw_if_cancelled();
    const auto& [positive, negative] = by_level[level];
    const mpz_class both = positive + negative;
    for (const Edge edge : layers[level]) {
      const mpz_ptr unit = numbers[edge].get_mpz_t();
      if (both == 2) {
        mpz_tdiv_q_2exp(unit, unit, 1);
      } else {
        mpz_divexact(unit, unit, both.get_mpz_t());
      }
      for (const bool value : {true, false}) {
        if (const Edge child = bdd.child(edge, value); child != Bdd::zero)
          mpz_addmul(numbers[child].get_mpz_t(), unit, (value ? positive : negative).get_mpz_t());
      }
      numbers.release(edge);
    }
  }
  return numbers[Bdd::one] * weight_of_free(listed, untested);
}

Circuit Diagram::circuit() const {
  Circuit circuit(projected_count);
  if (!has_solutions()) return circuit;
  const auto level_count = static_cast<Bdd::Level>(places.size());
  const Grouped<Edge> layers = bdd.layers(root, level_count);

  // The variables without a node come first, and then the others by their levels.
  std::vector<bool> is_tested(projected_count);
  for (Bdd::Level level = 0; level < level_count; ++level) {
    if (!layers[level].empty()) is_tested[places[level]] = true;
  }
  std::vector<Var> order;
  for (Var place = 0; place < projected_count; ++place) {
    if (!is_tested[place]) order.push_back(place);
  }
  std::vector<std::uint32_t> ranks(level_count);
  for (Bdd::Level level = 0; level < level_count; ++level) {
    ranks[level] = static_cast<std::uint32_t>(order.size());
    if (!layers[level].empty()) order.push_back(places[level]);
  }

  FreeRuns free_runs(circuit, std::move(order));
  std::vector<Circuit::Node> gates(2 * bdd.size());
  const auto append = [&](std::vector<Circuit::Node>& branch, std::uint32_t rank, Edge edge) {
    const std::uint32_t end = edge == Bdd::one ? projected_count : ranks[bdd.level(edge)];
    if (rank < end) branch.push_back(free_runs.gate(rank, end));
    if (edge != Bdd::one) branch.push_back(gates[edge.index()]);
  };
  std::vector<Circuit::Node> first;
  std::vector<Circuit::Node> second;
  for (Bdd::Level level = level_count; level-- > 0;) {
    throw_if_cancelled();
    for (const Edge edge : layers[level]) {
      first.clear();
      second.clear();
      for (const bool value : {true, false}) {
        if (bdd.child(edge, value) == Bdd::zero) continue;
        std::vector<Circuit::Node>& branch = first.empty() ? first : second;
        branch.push_back(Lit::of(places[level], value).index());
        append(branch, ranks[level] + 1, bdd.child(edge, value));
      }
      gates[edge.index()] = circuit.add_gate(first, second);
    }
  }
  first.clear();
  append(first, 0, root);
  circuit.add_gate(first);
  return circuit;
}

}  // namespace quadrat::internal
