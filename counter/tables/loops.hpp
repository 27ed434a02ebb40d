#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "counter/tables/factor_graph.hpp"

namespace quadrat::internal {

/// The axes of a contraction's left input, right input and output. The last changes fastest.
using StepAxes = std::array<std::span<const Var>, 3>;

/// How one contraction walks over its three tables. From the inside out:
/// - a *run* is entries that are neighbours in each table, or the same entry, so it suits vectors;
/// - a *block* is some runs at listed offsets, which fit the cache;
/// - the blocks along the `summed` axes are added up;
/// - the `kept` axes lead to other parts of the output.
struct ContractionLoops {
  /// An offset into each of the three tables.
  using Offsets = std::array<std::size_t, 3>;
  static constexpr std::size_t left = 0;
  static constexpr std::size_t right = 1;
  static constexpr std::size_t out = 2;

  struct Axis {
    Var var;
    std::size_t size;
    /// It is 0 for a table that lacks the axis.
    Offsets strides;
  };

  /// Counts through the values of some axes, the first fastest.
  class Cursor {
   public:
    Cursor(std::span<const Axis> axes, std::size_t index);

    const Offsets& offsets() const { return offsets_; }
    void advance() {
      for (std::size_t i = 0; i < axes_.size(); ++i) {
        const Axis& axis = axes_[i];
        for (std::size_t table = 0; table < 3; ++table) offsets_[table] += axis.strides[table];
        if (++values_[i] < axis.size) return;
        values_[i] = 0;
        for (std::size_t table = 0; table < 3; ++table)
          offsets_[table] -= axis.size * axis.strides[table];
      }
    }

   private:
    std::span<const Axis> axes_;
    /// Each axis at least doubles a number that fits a word.
    std::array<std::uint32_t, 64> values_;
    Offsets offsets_{};
  };

  /// All axes of the tables, with their strides.
  static void list_axes(const FactorGraph& graph, const StepAxes& tables, std::vector<Axis>& axes);
  /// It keeps its storage from one contraction to the next.
  void arrange(const FactorGraph& graph, const StepAxes& tables);
  std::size_t block_size() const { return run * runs.size(); }

  std::size_t run = 1;
  /// Whether a table moves along the run. If the output does not, the run is summed.
  std::array<bool, 3> moves{};
  std::vector<Offsets> runs;
  /// How many entries of a block go to each of the output.
  std::size_t terms_in_block = 1;
  std::vector<Axis> summed;
  std::vector<Axis> kept;
  std::size_t summed_blocks = 1;
  std::size_t kept_blocks = 1;

 private:
  void list_runs();

  /// In the end, those of a block beyond its run.
  std::vector<Axis> axes_;
};

}  // namespace quadrat::internal
