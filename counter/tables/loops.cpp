#include "counter/tables/loops.hpp"

#include <algorithm>
#include <limits>

namespace quadrat::internal {

namespace {

/// The most last axes of one table that each of the others either ends in too, or lacks altogether.
/// It stops once they have `enough` entries.
std::span<const Var> shared_run(const FactorGraph& graph, const StepAxes& tables,
                                std::size_t enough) {
  std::span<const Var> best;
  std::size_t most = 1;
  for (const std::span<const Var> leader : tables) {
    std::size_t length = 0;
    std::size_t entries = 1;
    for (; length < leader.size() && entries < enough; ++length) {
      const Var var = leader[leader.size() - 1 - length];
      const auto agrees = [&](std::span<const Var> other) {
        if (other.empty() || other.back() != leader.back())
          return std::ranges::find(other, var) == other.end();
        return length < other.size() && other[other.size() - 1 - length] == var;
      };
      if (!std::ranges::all_of(tables, agrees)) break;
      entries *= graph.size_of(var);
    }
    if (entries > most) best = leader.last(length);
    most = std::max(most, entries);
  }
  return best;
}

}  // namespace

// NOLINTNEXTLINE(*-member-init): only the values of the axes are read
ContractionLoops::Cursor::Cursor(std::span<const Axis> axes, std::size_t index) : axes_(axes) {
  for (std::size_t i = 0; i < axes.size(); ++i) {
    values_[i] = 0;
    if (index == 0) continue;
    values_[i] = static_cast<std::uint32_t>(index % axes[i].size);
    index /= axes[i].size;
    for (std::size_t table = 0; table < 3; ++table)
      offsets_[table] += values_[i] * axes[i].strides[table];
  }
}

void ContractionLoops::list_axes(const FactorGraph& graph, const StepAxes& tables,
                                 std::vector<Axis>& axes) {
  axes.clear();
  for (std::size_t table = 0; table < 3; ++table) {
    std::size_t stride = 1;
    for (auto var = tables[table].rbegin(); var != tables[table].rend(); ++var) {
      auto axis = std::ranges::find(axes, *var, &Axis::var);
      if (axis == axes.end()) axis = axes.insert(axis, {*var, graph.size_of(*var), {}});
      axis->strides[table] = stride;
      stride *= axis->size;
    }
  }
}

void ContractionLoops::arrange(const FactorGraph& graph, const StepAxes& tables) {
  constexpr std::size_t least_run = 6;
  constexpr std::size_t enough_for_a_block = 512;
  constexpr std::size_t most_in_a_block = 1536;
  list_axes(graph, tables, axes_);

  std::span<const Var> run_axes = shared_run(graph, tables, enough_for_a_block / 4);
  run = 1;
  for (const Var var : run_axes) run *= graph.size_of(var);
  for (std::size_t table = 0; table < 3; ++table)
    moves[table] = run > 1 && !tables[table].empty() && tables[table].back() == run_axes.back();
  if (run < least_run || (!moves[left] && !moves[right])) {
    run = 1;
    run_axes = {};
    moves = {};
  }
  terms_in_block = moves[out] ? 1 : run;
  std::erase_if(axes_,
                [&](const Axis& axis) { return std::ranges::count(run_axes, axis.var) > 0; });

  // The axes with short strides go inside, so that the large tables' cache lines are used whole.
  Offsets sizes{1, 1, 1};
  for (const Axis& axis : axes_) {
    for (std::size_t table = 0; table < 3; ++table)
      sizes[table] = std::max(sizes[table], axis.size * axis.strides[table]);
  }
  const std::size_t large = std::min(std::ranges::max(sizes) / 8, std::size_t{1} << 14U);
  std::ranges::sort(axes_, {}, [&](const Axis& axis) {
    std::size_t shortest = std::numeric_limits<std::size_t>::max();
    for (std::size_t table = 0; table < 3; ++table) {
      if (axis.strides[table] > 0 && sizes[table] >= large)
        shortest = std::min(shortest, axis.strides[table]);
    }
    // An axis that only small tables have wraps around to the front, as it reuses the large ones.
    return std::pair(shortest + 1, axis.var);
  });

  summed.clear();
  kept.clear();
  summed_blocks = kept_blocks = 1;
  std::size_t block = run;
  std::erase_if(axes_, [&](const Axis& axis) {
    const bool is_summed = axis.strides[out] == 0;
    // The output is written at once if no two entries of a block have to be added.
    const bool suits = !is_summed || sizes[out] < enough_for_a_block / 8 || terms_in_block > 1;
    if (suits && block < enough_for_a_block && block * axis.size <= most_in_a_block) {
      block *= axis.size;
      terms_in_block *= is_summed ? axis.size : 1;
      return false;
    }
    (is_summed ? summed : kept).push_back(axis);
    (is_summed ? summed_blocks : kept_blocks) *= axis.size;
    return true;
  });
  list_runs();
}

// They follow the output, whose cache lines are then written once.
void ContractionLoops::list_runs() {
  std::ranges::sort(axes_, {},
                    [](const Axis& axis) { return std::pair(axis.strides[out] - 1, axis.var); });
  runs.assign(1, {});
  for (const Axis& axis : axes_) {
    for (std::size_t earlier = 0, end = runs.size() * axis.size; runs.size() < end; ++earlier) {
      Offsets next = runs[earlier];
      for (std::size_t table = 0; table < 3; ++table) next[table] += axis.strides[table];
      runs.push_back(next);
    }
  }
}

}  // namespace quadrat::internal
