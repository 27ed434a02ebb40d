#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/meter.hpp"
#include "queries/best/minimisation.hpp"

namespace quadrat::internal {

inline Cost capped_sum(Cost a, Cost b) { return std::min(a + b, forbidden); }

/// A value for each variable of a network.
using State = std::vector<std::uint32_t>;
/// For each variable, some of its values.
using Domains = std::vector<std::vector<std::uint32_t>>;

struct CostTable {
  /// The last changes fastest.
  std::vector<Var> scope;
  std::vector<Cost> costs;
};

/// A cost function network (Cooper and others, Artificial Intelligence 2010). A state costs the sum
/// of its entries and the constant. No entry is negative, so the constant is a lower bound.
struct CostNetwork {
  explicit CostNetwork(std::vector<std::uint32_t> domain_sizes);

  /// A table of one variable or none is merged into those that are there.
  void add(CostTable table);

  Var variable_count() const { return static_cast<Var>(sizes.size()); }
  std::span<const CostTable> joint_tables() const {
    return std::span(tables).subspan(sizes.size());
  }
  std::size_t entries() const;
  Cost entry_of(const CostTable& table, const State& state) const {
    std::size_t index = 0;
    for (const Var var : table.scope) index = index * sizes[var] + state[var];
    return table.costs[index];
  }
  Cost cost_of(const State& state) const;

  /// Its values are the places in these domains, of which none may be empty. A variable with one
  /// value is then in no joint table.
  CostNetwork restricted_to(const Domains& domains) const;

  /// Moves costs between the tables, so that the constant rises and no state's cost changes: one
  /// pass each way of sequential reweighted message passing (Kolmogorov, TPAMI 2015). It forbids
  /// each value that it finds to cost `to_beat` or more.
  void tighten(Cost to_beat, Meter& meter);
  /// The values that are not forbidden.
  Domains domains() const;

  /// For each value of a variable of the table, the least entry that has it.
  std::vector<Cost> least_by_value(const CostTable& table, Var var) const;
  /// Adds a number to each entry by that value. A forbidden one forbids it, and none frees it.
  void shift(CostTable& table, Var var, std::span<const Cost> by_value) const;

  std::vector<std::uint32_t> sizes;
  /// The first are those of the variables by themselves.
  std::vector<CostTable> tables;
  Cost constant = 0;
};

/// A min-fill order of all variables. Each attempt after 0 breaks near ties in another way.
std::vector<Var> elimination_order_of(const CostNetwork& network, std::uint64_t attempt,
                                      Meter& meter);

}  // namespace quadrat::internal
