#include "queries/best/cost_network.hpp"

#include <numeric>
#include <utility>

#include "core/bits.hpp"
#include "core/grouped.hpp"
#include "structure/elimination_order.hpp"

namespace quadrat::internal {
namespace {

/// Calls `visit(value, entry)` for each entry, with its value of one variable.
void for_each_by_value(auto& table, Var var, std::span<const std::uint32_t> sizes, auto visit) {
  std::size_t stride = 1;
  for (auto axis = table.scope.rbegin(); *axis != var; ++axis) stride *= sizes[*axis];
  const std::uint32_t size = sizes[var];
  for (auto entry = table.costs.begin(); entry != table.costs.end();) {
    for (std::uint32_t value = 0; value < size; ++value) {
      for (const auto end = entry + static_cast<std::ptrdiff_t>(stride); entry != end; ++entry)
        visit(value, *entry);
    }
  }
}

/// Gathers the costs of a variable's values from its tables, and hands them on to those tables that
/// have a variable whose turn is yet to come.
void pass_costs_on(CostNetwork& network, Var var, std::span<const std::uint32_t> table_ids,
                   bool is_rising, Cost to_beat) {
  std::vector<Cost>& own = network.tables[var].costs;
  std::vector<CostTable*> ahead;
  Cost behind = 0;
  for (const std::uint32_t id : table_ids) {
    CostTable& table = network.tables[id];
    const auto [lowest, highest] = std::ranges::minmax(table.scope);
    if ((is_rising ? highest : lowest) != var) ahead.push_back(&table);
    if ((is_rising ? lowest : highest) == var) continue;
    ++behind;
    std::vector<Cost> least = network.least_by_value(table, var);
    for (std::size_t value = 0; value < own.size(); ++value) {
      own[value] = capped_sum(own[value], least[value]);
      if (least[value] < forbidden) least[value] = -least[value];
    }
    network.shift(table, var, least);
  }
  const Cost least = std::ranges::min(own);
  network.constant = capped_sum(network.constant, least);
  const Cost shares = std::max<Cost>({behind, std::ssize(ahead), 1});
  std::vector<Cost> share(own.size(), forbidden);
  for (std::size_t value = 0; value < own.size(); ++value) {
    const Cost excess = own[value] < forbidden ? own[value] - least : forbidden;
    if (network.constant + excess < to_beat) share[value] = excess / shares;
    own[value] = share[value] < forbidden ? excess - share[value] * std::ssize(ahead) : forbidden;
  }
  for (CostTable* const table : ahead) network.shift(*table, var, share);
}

}  // namespace

CostNetwork::CostNetwork(std::vector<std::uint32_t> domain_sizes) : sizes(std::move(domain_sizes)) {
  for (Var var = 0; var < sizes.size(); ++var)
    tables.push_back({{var}, std::vector<Cost>(sizes[var])});
}

void CostNetwork::add(CostTable table) {
  if (table.scope.empty()) {
    constant = capped_sum(constant, table.costs.front());
  } else if (table.scope.size() == 1) {
    shift(tables[table.scope.front()], table.scope.front(), table.costs);
  } else {
    tables.push_back(std::move(table));
  }
}

std::size_t CostNetwork::entries() const {
  std::size_t total = 0;
  for (const CostTable& table : tables) total += table.costs.size();
  return total;
}

Cost CostNetwork::cost_of(const State& state) const {
  Cost total = constant;
  for (const CostTable& table : tables) total = capped_sum(total, entry_of(table, state));
  return total;
}

CostNetwork CostNetwork::restricted_to(const Domains& domains) const {
  std::vector<std::uint32_t> fewer(sizes.size());
  std::ranges::transform(domains, fewer.begin(), [](const auto& domain) { return domain.size(); });
  CostNetwork result(std::move(fewer));
  result.constant = constant;
  std::vector<std::size_t> indices;
  std::vector<std::size_t> longer;
  for (const CostTable& table : tables) {
    CostTable part;
    indices = {0};
    for (const Var var : table.scope) {
      longer.clear();
      for (const std::size_t index : indices) {
        for (const std::uint32_t value : domains[var]) longer.push_back(index * sizes[var] + value);
      }
      indices.swap(longer);
      if (domains[var].size() > 1) part.scope.push_back(var);
    }
    part.costs.resize(indices.size());
    std::ranges::transform(indices, part.costs.begin(),
                           [&](std::size_t index) { return table.costs[index]; });
    result.add(std::move(part));
  }
  return result;
}

std::vector<Cost> CostNetwork::least_by_value(const CostTable& table, Var var) const {
  std::vector<Cost> least(sizes[var], forbidden);
  for_each_by_value(table, var, sizes, [&](std::uint32_t value, Cost entry) {
    least[value] = std::min(least[value], entry);
  });
  return least;
}

void CostNetwork::shift(CostTable& table, Var var, std::span<const Cost> by_value) const {
  for_each_by_value(table, var, sizes, [&](std::uint32_t value, Cost& entry) {
    entry = entry < forbidden ? capped_sum(entry, by_value[value]) : forbidden;
  });
}

void CostNetwork::tighten(Cost to_beat, Meter& meter) {
  const Grouped<std::uint32_t> tables_of(sizes.size(), [&](auto emit) {
    for (std::uint32_t id = variable_count(); id < tables.size(); ++id) {
      for (const Var var : tables[id].scope) emit(var, id);
    }
  });
  for (const bool is_rising : {true, false}) {
    for (Var step = 0; step < variable_count(); ++step) {
      const Var var = is_rising ? step : variable_count() - 1 - step;
      pass_costs_on(*this, var, tables_of[var], is_rising, to_beat);
      for (const std::uint32_t id : tables_of[var]) meter.charge(60 + 3 * tables[id].costs.size());
      meter.charge(100);
    }
  }
}

Domains CostNetwork::domains() const {
  Domains allowed(sizes.size());
  for (Var var = 0; var < sizes.size(); ++var) {
    for (std::uint32_t value = 0; value < sizes[var]; ++value) {
      if (tables[var].costs[value] < forbidden) allowed[var].push_back(value);
    }
  }
  return allowed;
}

std::vector<Var> elimination_order_of(const CostNetwork& network, std::uint64_t attempt,
                                      Meter& meter) {
  Cnf scopes{network.variable_count(), {}};
  for (const CostTable& table : network.joint_tables()) {
    std::vector<Lit> clause(table.scope.size());
    std::ranges::transform(table.scope, clause.begin(), Lit::positive);
    normalise(clause);
    scopes.clauses.add(clause);
  }
  const std::vector<char> none_last(scopes.variable_count);
  EliminationOrder elimination(scopes, none_last, 20'000'000 + 20'000 * scopes.size(), attempt);
  constexpr Work between_charges = 1'000'000;
  while (!elimination.run_until(elimination.work() + between_charges))
    meter.charge(between_charges);
  std::vector<Var> order;
  Bits is_left = ~Bits(scopes.variable_count);
  for (const EliminationOrder::Step& step : elimination.steps())
    is_left.reset(order.emplace_back(step.var));
  for_each_set_bit(is_left, [&](std::size_t var) { order.push_back(static_cast<Var>(var)); });
  return order;
}

}  // namespace quadrat::internal
