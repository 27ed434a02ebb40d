#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "counter/tables/factor_graph.hpp"
#include "queries/best/mini_buckets.hpp"
#include "queries/best/neighbourhood_search.hpp"
#include "queries/best/optimisers.hpp"

namespace quadrat::internal {
namespace {

/// The graph's variables and values, with the problem's costs.
class NetworkEncoding {
 public:
  explicit NetworkEncoding(const Minimisation& problem)
      : problem_(problem),
        graph_(factor_graph_of(problem.formula(), Barren::keep)),
        owners_(problem.formula().variable_count) {
    for (Var own = 0; own < graph_.variables.size(); ++own) {
      const FactorGraph::Variable& variable = graph_.variables[own];
      const Var count =
          variable.kind == Kind::discrete ? problem.formula().discrete_variables[own].size() : 1;
      if (variable.kind != Kind::helper) std::fill_n(owners_.begin() + variable.first, count, own);
    }
  }

  bool is_refuted() const { return graph_.is_refuted; }

  CostNetwork network() const {
    std::vector<std::uint32_t> sizes(graph_.variables.size());
    for (Var var = 0; var < sizes.size(); ++var) sizes[var] = graph_.size_of(var);
    CostNetwork result(std::move(sizes));
    for (const FactorGraph::Factor& factor : graph_.factors) {
      // The formula has no weights, so the sources after the truth values are its tables.
      const bool has_costs =
          factor.source != FactorGraph::truth_values && !problem_.table_costs().empty();
      CostTable table{factor.scope, {}};
      for (const std::uint32_t place : factor.places) {
        const Cost otherwise = graph_.source_of(factor).is_zero(place) ? forbidden : 0;
        table.costs.push_back(has_costs ? problem_.table_costs()[factor.source - 1][place]
                                        : otherwise);
      }
      result.add(std::move(table));
    }
    for (const auto& [lit, cost] : problem_.terms()) {
      std::vector<Cost>& costs = result.tables[owners_[lit.var()]].costs;
      for (std::uint32_t value = 0; value < costs.size(); ++value) {
        if (is_true_with(lit.var(), value) == lit.is_positive())
          costs[value] = capped_sum(costs[value], cost.get_si());
      }
    }
    return result;
  }

  Bits solution_of(const State& state) const {
    Bits solution(owners_.size());
    for (Var var = 0; var < owners_.size(); ++var)
      solution[var] = is_true_with(var, state[owners_[var]]);
    return solution;
  }

  /// Only the helpers are left with a choice.
  Domains domains_of(const Bits& solution) const {
    Domains domains(graph_.variables.size());
    for (Var own = 0; own < domains.size(); ++own) {
      const FactorGraph::Variable& variable = graph_.variables[own];
      for (std::uint32_t value = 0; value < variable.values.size(); ++value) {
        const Var var =
            variable.first + (variable.kind == Kind::discrete ? variable.values[value] : 0);
        if (variable.kind == Kind::helper || solution[var] == is_true_with(var, value))
          domains[own].push_back(value);
      }
    }
    return domains;
  }

 private:
  using Kind = FactorGraph::Variable::Kind;

  /// Of a variable of the formula, when its owner has this value.
  bool is_true_with(Var var, std::uint32_t value) const {
    const FactorGraph::Variable& owner = graph_.variables[owners_[var]];
    return owner.values[value] == (owner.kind == Kind::discrete ? var - owner.first : 1);
  }

  const Minimisation& problem_;
  FactorGraph graph_;
  std::vector<Var> owners_;
};

/// Works in stages with ever larger mini-buckets. Each tightens the network, drops the values that
/// no better state has, and searches depth first (Kask and Dechter, Artificial Intelligence 2001).
class BranchAndBound {
 public:
  BranchAndBound(const NetworkEncoding& encoding, CostNetwork network, Ranking& ranking,
                 Meter& meter)
      : encoding_(encoding), network_(std::move(network)), ranking_(ranking), meter_(meter) {
    for (const std::uint32_t size : network_.sizes) {
      std::vector<std::uint32_t>& values = own_values_.emplace_back(size);
      std::iota(values.begin(), values.end(), 0);
    }
  }

  void run_stage(std::size_t bytes) {
    if (!tighten(meter_.total() + last_stage_ / 2)) return ranking_.note_exhausted();
    const Work start = meter_.total();
    const std::vector<Var> order = elimination_order_of(network_, stages_++, meter_);
    const MiniBuckets heuristic(network_, order, most_entries_, meter_);
    ranking_.note_lower_bound(heuristic.bound());
    // The tables grow by up to about this factor too.
    constexpr double growth = 4;
    const bool can_grow = growth * sizeof(Cost) *
                              (static_cast<double>(heuristic.entries()) + growth * most_entries_) <=
                          static_cast<double>(bytes);
    if (can_grow) most_entries_ *= growth;
    last_stage_ = std::max(meter_.total() - start, 2 * last_stage_);
    if (search(heuristic, order, meter_.total() + last_stage_)) ranking_.note_exhausted();
  }

 private:
  /// The bound with each value that is left to try, the cheapest last.
  using Choices = std::vector<std::pair<Cost, std::uint32_t>>;

  Cost to_beat() const {
    return ranking_.cost_to_beat() != nullptr ? ranking_.cost_to_beat()->get_si() : forbidden;
  }

  /// Returns false if no better state is left.
  bool tighten(Work until) {
    Cost before = 0;
    do {
      before = network_.constant;
      network_.tighten(to_beat(), meter_);
      ranking_.note_lower_bound(network_.constant);
    } while (meter_.total() < until && network_.constant > before && network_.constant < to_beat());
    Domains domains = network_.domains();
    if (std::ranges::any_of(domains, [](const auto& domain) { return domain.empty(); }))
      return false;
    network_ = network_.restricted_to(domains);
    for (Var var = 0; var < domains.size(); ++var) {
      for (std::uint32_t& value : domains[var]) value = own_values_[var][value];
    }
    own_values_ = std::move(domains);
    return true;
  }

  void offer(State state, Cost cost) {
    for (Var var = 0; var < state.size(); ++var) state[var] = own_values_[var][state[var]];
    ranking_.offer(cost, encoding_.solution_of(state));
    meter_.charge(1000 + 20 * state.size());
  }

  /// Returns whether it has ended before the meter has reached this total.
  bool search(const MiniBuckets& heuristic, std::span<const Var> order, Work until) {
    State state(order.size());
    // By the number of variables that have no value yet.
    std::vector<Choices> choices(order.size() + 1);
    choices.back() = {{heuristic.bound(), 0}};
    std::vector<Cost> increases;
    for (std::size_t open = order.size(); open <= order.size();) {
      if (meter_.total() > until) return false;
      if (choices[open].empty() || choices[open].back().first >= to_beat()) {
        ++open;
        continue;
      }
      const auto [bound, value] = choices[open].back();
      choices[open].pop_back();
      if (open < order.size()) state[order[open]] = value;
      if (open == 0) {
        offer(state, bound);
        continue;
      }
      meter_.charge(heuristic.increases(order[--open], state, increases));
      choices[open].clear();
      for (std::uint32_t each = 0; each < increases.size(); ++each)
        choices[open].emplace_back(capped_sum(bound, increases[each]), each);
      std::ranges::sort(choices[open], std::greater());
    }
    return true;
  }

  const NetworkEncoding& encoding_;
  CostNetwork network_;
  /// The encoding's value for each of the network's.
  Domains own_values_;
  Ranking& ranking_;
  Meter& meter_;
  double most_entries_ = 64;
  std::uint64_t stages_ = 0;
  Work last_stage_ = 500'000;
};

}  // namespace

bool suits_cost_network(const Minimisation& problem) {
  const Formula& formula = problem.formula();
  return formula.projected_count() == formula.variable_count && suits_factor_graph(formula) &&
         problem.has_small_costs();
}

void rank_by_cost_network(const Minimisation& problem, std::size_t bytes, RandomStream random,
                          Ranking& ranking, Meter& meter) {
  const NetworkEncoding encoding(problem);
  if (encoding.is_refuted()) return ranking.note_exhausted();
  const CostNetwork network = encoding.network();
  BranchAndBound proof(encoding, network, ranking, meter);
  std::optional<NeighbourhoodSearch> neighbourhoods;
  const auto offer = [&](const State& state, Cost cost) {
    if (ranking.would_take(cost)) ranking.offer(cost, encoding.solution_of(state));
  };
  while (!ranking.is_final()) {
    const Work start = meter.total();
    proof.run_stage(bytes);
    if (ranking.is_final() || ranking.entries().empty()) continue;
    const Work stage = meter.total() - start;
    if (!neighbourhoods) neighbourhoods.emplace(network, random, meter, offer);
    neighbourhoods->consider(encoding.domains_of(ranking.entries().begin()->second));
    neighbourhoods->run_until(start + 2 * stage);
  }
}

}  // namespace quadrat::internal
