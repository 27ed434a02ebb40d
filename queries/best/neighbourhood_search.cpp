#include "queries/best/neighbourhood_search.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <utility>

#include "queries/best/mini_buckets.hpp"

namespace quadrat::internal {

NeighbourhoodSearch::NeighbourhoodSearch(const CostNetwork& network, RandomStream random,
                                         Meter& meter, std::function<void(const State&, Cost)> tell)
    : network_(network),
      random_(random),
      meter_(meter),
      tell_(std::move(tell)),
      all_values_(network.domains()),
      best_{State(network.variable_count())} {}

// It follows the scopes through an elimination, and fixes variables wherever a bucket is too large.
void NeighbourhoodSearch::fix_cutset(Domains& domains, const State& anchor,
                                     std::span<const Var> order) {
  constexpr double most_entries = 1024;
  std::vector<std::uint32_t> positions(order.size());
  for (std::uint32_t position = 0; position < order.size(); ++position)
    positions[order[position]] = position;
  // By position: the scopes in each bucket.
  std::vector<std::vector<std::vector<Var>>> buckets(order.size());
  const auto is_fixed = [&](Var var) { return domains[var].size() == 1; };
  const auto place = [&](std::vector<Var> scope) {
    std::erase_if(scope, is_fixed);
    if (scope.size() < 2) return;
    const Var first = std::ranges::min(scope, {}, [&](Var var) { return positions[var]; });
    buckets[positions[first]].push_back(std::move(scope));
  };
  for (const CostTable& table : network_.joint_tables()) place(table.scope);
  for (const Var var : order) {
    std::vector<std::vector<Var>> scopes = std::move(buckets[positions[var]]);
    std::vector<Var> others;
    for (std::vector<Var>& scope : scopes)
      is_fixed(var) ? place(std::move(scope))
                    : void(others.insert(others.end(), scope.begin(), scope.end()));
    std::ranges::sort(others);
    others.erase(std::unique(others.begin(), others.end()), others.end());
    std::erase(others, var);
    for (std::size_t left = others.size(); left > 1; --left)
      std::swap(others[left - 1], others[random_.below(left)]);
    auto entries = static_cast<double>(domains[var].size());
    for (const Var other : others) {
      std::vector<std::uint32_t>& domain = domains[other];
      if (entries * static_cast<double>(domain.size()) > most_entries)
        domain = {std::ranges::count(domain, anchor[other]) > 0
                      ? anchor[other]
                      : domain[random_.below(domain.size())]};
      entries *= static_cast<double>(domain.size());
    }
    place(std::move(others));
  }
}

NeighbourhoodSearch::Scored NeighbourhoodSearch::best_within(Domains domains, const State& anchor) {
  constexpr std::size_t order_count = 16;
  const std::size_t attempt = random_.below(std::min(orders_.size() + 1, order_count));
  if (attempt == orders_.size())
    orders_.push_back(elimination_order_of(network_, attempt + 1, meter_));
  const std::vector<Var>& order = orders_[attempt];
  fix_cutset(domains, anchor, order);
  const CostNetwork part = network_.restricted_to(domains);
  meter_.charge(400 * network_.tables.size() + 5 * part.entries());
  const MiniBuckets exact(part, order, HUGE_VAL, meter_);
  Scored found{State(order.size()), exact.bound()};
  if (found.cost == forbidden) return {anchor};
  std::vector<Cost> increases;
  for (const Var var : std::views::reverse(order)) {
    meter_.charge(exact.increases(var, found.state, increases));
    // Ties are broken at random, so that it can cross a plateau.
    for (std::uint32_t value = 0, ties = 0; value < increases.size(); ++value) {
      if (increases[value] == 0 && (++ties == 1 || random_.below(ties) == 0))
        found.state[var] = value;
    }
  }
  for (const Var var : order) found.state[var] = domains[var][found.state[var]];
  tell_(found.state, found.cost);
  return found;
}

NeighbourhoodSearch::Scored NeighbourhoodSearch::descend(Scored start) {
  constexpr unsigned patience = 3;
  for (unsigned failures = 0; failures < patience;) {
    Scored next = best_within(all_values_, start.state);
    failures = next.cost < start.cost ? 0 : failures + 1;
    if (next.cost <= start.cost) start = std::move(next);
  }
  return start;
}

NeighbourhoodSearch::Scored NeighbourhoodSearch::perturbed() {
  Domains domains = all_values_;
  const std::uint64_t one_in = std::uint64_t{1} << random_.below(7);
  for (auto& values : domains) {
    if (random_.below(one_in) == 0) values = {values[random_.below(values.size())]};
  }
  return best_within(std::move(domains), best_.state);
}

void NeighbourhoodSearch::consider(Domains domains) {
  Scored found = best_within(std::move(domains), best_.state);
  if (found.cost < best_.cost) best_ = descend(std::move(found));
}

void NeighbourhoodSearch::run_until(Work total) {
  while (meter_.total() < total) {
    const Scored rival = descend(perturbed());
    Domains both(rival.state.size());
    for (Var var = 0; var < both.size(); ++var) {
      both[var] = {best_.state[var]};
      if (rival.state[var] != best_.state[var]) both[var].push_back(rival.state[var]);
    }
    Scored fused = best_within(std::move(both), (rival.cost < best_.cost ? rival : best_).state);
    if (fused.cost <= best_.cost) best_ = std::move(fused);
  }
}

}  // namespace quadrat::internal
