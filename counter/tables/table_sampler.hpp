#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/product.hpp"
#include "core/weighted_choice.hpp"
#include "counter/tables/float_contraction.hpp"

namespace quadrat::internal {

/// Draws solutions in exact proportion to their weights, on the way down a contraction tree:
/// "Samples from tables" in docs/guarantees.md. No weight may be negative.
class TableSampler {
 public:
  /// One walk in 2^`correction_bits` is followed in exact numbers, and may be rejected. That undoes
  /// the rounding of all.
  static constexpr unsigned usual_correction_bits = 26;

  /// Computes the total of each slice. The plan must be for samples, and both must outlive it.
  TableSampler(const FactorGraph& graph, const ContractionPlan& plan, Processors processors,
               unsigned correction_bits = usual_correction_bits);

  bool is_weightless() const { return total_.is_zero(); }
  /// Gives at most so many models of the formula, and nearly always as many. Unless the plan keeps
  /// all of its tables, each call computes them again.
  std::vector<Model> draw(std::size_t samples, RandomStream& random);

 private:
  struct Walk {
    std::vector<std::uint32_t> values;
    /// If it is followed in exact numbers: the chance of its choices within its slice.
    std::optional<Product<mpq_class>> chance;
  };

  void walk_down(std::uint64_t slice, std::span<Walk> walks, RandomStream& random);
  void take_step(const ContractionPlan::Step& step, const FloatContraction::Products& multiply,
                 std::span<Walk> walks, RandomStream& random);
  bool keeps(const Walk& walk, std::uint64_t slice, RandomStream& random) const;

  const FactorGraph& graph_;
  const ContractionPlan& plan_;
  unsigned correction_bits_;
  FloatContraction contraction_;
  std::vector<WideFloat> slice_totals_;
  WideFloat total_;
  WeightedChoice slice_choice_;
};

}  // namespace quadrat::internal
