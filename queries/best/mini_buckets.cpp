#include "queries/best/mini_buckets.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

namespace quadrat::internal {
namespace {

std::size_t stride_in(const CostTable& table, Var var, std::span<const std::uint32_t> sizes) {
  std::size_t stride = 1;
  for (auto axis = table.scope.rbegin(); axis != table.scope.rend(); stride *= sizes[*axis++]) {
    if (*axis == var) return stride;
  }
  return 0;
}

/// For each assignment to some variables, the offset that they give in a table.
std::vector<std::size_t> offsets_in(const CostTable& table, std::span<const Var> variables,
                                    std::span<const std::uint32_t> sizes) {
  std::size_t count = 1;
  for (const Var var : variables) count *= sizes[var];
  std::vector<std::size_t> offsets(count);
  std::size_t filled = 1;
  for (const Var var : std::views::reverse(variables)) {
    const std::size_t stride = stride_in(table, var, sizes);
    for (std::size_t index = filled; index < filled * sizes[var]; ++index)
      offsets[index] = offsets[index - filled] + stride;
    filled *= sizes[var];
  }
  return offsets;
}

}  // namespace

MiniBuckets::MiniBuckets(const CostNetwork& network, std::span<const Var> order,
                         double most_entries, Meter& meter)
    : network_(network),
      positions_(order.size()),
      inputs_(order.size()),
      messages_(order.size()),
      bound_(network.constant) {
  for (std::uint32_t position = 0; position < order.size(); ++position)
    positions_[order[position]] = position;
  for (const CostTable& table : network.tables) place(table);
  for (const Var var : order) {
    std::vector<CostTable>& tables = messages_[var];
    for (const MiniBucket& mini_bucket : split(var, most_entries))
      tables.push_back(join(mini_bucket, meter));
    if (tables.size() > 1) match_moments(var, tables);
    for (CostTable& table : tables) {
      // The variable changes slowest.
      const std::size_t size = table.costs.size() / network.sizes[var];
      for (std::size_t start = size; start < table.costs.size(); start += size) {
        for (std::size_t index = 0; index < size; ++index)
          table.costs[index] = std::min(table.costs[index], table.costs[start + index]);
      }
      meter.charge(100 + (tables.size() > 1 ? 4 : 2) * table.costs.size());
      table.scope.erase(table.scope.begin());
      table.costs.resize(size);
      table.costs.shrink_to_fit();
      entries_ += size;
      place(table);
    }
  }
}

void MiniBuckets::place(const CostTable& table) {
  if (table.scope.empty()) {
    bound_ = capped_sum(bound_, table.costs.front());
  } else {
    inputs_[std::ranges::min(table.scope, {}, [&](Var var) { return positions_[var]; })].push_back(
        &table);
  }
}

// The largest tables go first, each to the first mini-bucket that has room.
std::vector<MiniBuckets::MiniBucket> MiniBuckets::split(Var var, double most_entries) {
  std::ranges::stable_sort(inputs_[var], std::greater(),
                           [](const CostTable* table) { return table->costs.size(); });
  std::vector<MiniBucket> mini_buckets;
  for (const CostTable* const table : inputs_[var]) {
    const auto is_new_to = [](const MiniBucket& mini_bucket, Var other) {
      return std::ranges::count(mini_bucket.scope, other) == 0;
    };
    const auto has_room = [&](const MiniBucket& mini_bucket) {
      double entries = 1;
      for (const Var other : table->scope)
        entries *= is_new_to(mini_bucket, other) ? network_.sizes[other] : 1;
      if (entries == 1) return true;
      for (const Var other : mini_bucket.scope) entries *= network_.sizes[other];
      return entries <= most_entries;
    };
    const auto found = std::ranges::find_if(mini_buckets, has_room);
    MiniBucket& chosen = found != mini_buckets.end() ? *found : mini_buckets.emplace_back();
    chosen.inputs.push_back(table);
    for (const Var other : table->scope) {
      if (is_new_to(chosen, other)) chosen.scope.push_back(other);
    }
  }
  for (MiniBucket& mini_bucket : mini_buckets)
    std::ranges::sort(mini_bucket.scope, {}, [&](Var other) { return positions_[other]; });
  return mini_buckets;
}

CostTable MiniBuckets::join(const MiniBucket& mini_bucket, Meter& meter) const {
  const std::span<const Var> scope = mini_bucket.scope;
  CostTable joined{mini_bucket.scope, {}};
  for (const CostTable* const input : mini_bucket.inputs) {
    // Two short lists of offsets serve for one as long as the table.
    const std::vector<std::size_t> slow =
        offsets_in(*input, scope.first(scope.size() / 2), network_.sizes);
    const std::vector<std::size_t> fast =
        offsets_in(*input, scope.subspan(scope.size() / 2), network_.sizes);
    joined.costs.resize(slow.size() * fast.size());
    Cost* entry = joined.costs.data();
    for (const std::size_t start : slow) {
      const Cost* const row = &input->costs[start];
      for (const std::size_t offset : fast) {
        *entry = capped_sum(*entry, row[offset]);
        ++entry;
      }
    }
    meter.charge(200 + joined.costs.size());
  }
  return joined;
}

// Afterwards each has the same least cost for each value of the variable, and their sum is
// unchanged.
void MiniBuckets::match_moments(Var var, std::span<CostTable> joined) const {
  std::vector<std::vector<Cost>> shifts;
  std::vector<Cost> total(network_.sizes[var]);
  for (const CostTable& table : joined) {
    shifts.push_back(network_.least_by_value(table, var));
    std::ranges::transform(total, shifts.back(), total.begin(), capped_sum);
  }
  for (std::size_t id = 0; id < joined.size(); ++id) {
    for (std::size_t value = 0; value < total.size(); ++value) {
      const Cost share = total[value] / static_cast<Cost>(joined.size() - id);
      shifts[id][value] = total[value] < forbidden ? share - shifts[id][value] : forbidden;
      if (total[value] < forbidden) total[value] -= share;
    }
    network_.shift(joined[id], var, shifts[id]);
  }
}

Work MiniBuckets::increases(Var var, const State& state, std::vector<Cost>& by_value) const {
  by_value.assign(network_.sizes[var], 0);
  Work work = 20;
  for (const CostTable* const table : inputs_[var]) {
    std::size_t index = 0;
    std::size_t stride = 0;
    for (const Var other : table->scope) {
      index = index * network_.sizes[other] + (other == var ? 0 : state[other]);
      stride = other == var ? 1 : stride * network_.sizes[other];
    }
    for (std::size_t value = 0; value < by_value.size(); ++value)
      by_value[value] = capped_sum(by_value[value], table->costs[index + value * stride]);
    work += 10 + 3 * (table->scope.size() + by_value.size());
  }
  Cost foreseen = 0;
  for (const CostTable& message : messages_[var])
    foreseen = capped_sum(foreseen, network_.entry_of(message, state));
  for (Cost& cost : by_value) cost -= cost < forbidden ? foreseen : 0;
  return work;
}

}  // namespace quadrat::internal
