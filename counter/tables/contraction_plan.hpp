#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "counter/tables/contraction_tree.hpp"
#include "counter/tables/loops.hpp"

namespace quadrat::internal {

/// A contraction tree as straight-line code, with a place in memory for each table.
///
/// It computes one *slice*, in which some variables are fixed, and the count is the sum over all
/// slices (Gray and Kourtis, 2021). Marginals come from the derivatives of the count by the tables
/// (Darwiche, 2003), which are contractions too.
struct ContractionPlan {
  enum class Goal { total, marginals, samples };
  using Id = std::uint32_t;

  struct Tensor {
    /// The last changes fastest.
    std::vector<Var> axes;
    std::size_t size = 1;
    std::size_t offset = 0;

    void serialize(auto& archive) { archive(axes, size, offset); }
  };

  struct Step {
    enum class Kind : std::uint8_t {
      /// `out` becomes the slice of the factor with the number `left`, or 1 if that is `none`.
      load,
      /// `out` becomes the product of `left` and `right`, summed over the axes that it lacks.
      sum,
      /// The same for tables of 0 and 1, with "or" for the sum.
      exists,
      /// `left` is the slice's total.
      read_total,
      /// `left` has one axis, and the slice's total for each value of that.
      read_marginal,
      /// Samples that have values for the axes of `out` get them for those of `left` and `right`.
      /// Of `out` only the axes are used.
      draw,
    };

    Kind kind;
    Id out = none;
    Id left = none;
    Id right = none;

    bool computes() const { return kind <= Kind::exists; }
  };

  static constexpr Id none = ContractionTree::none;

  Goal goal = Goal::total;
  std::vector<Var> sliced;
  std::vector<Tensor> tensors;
  std::vector<Step> steps;
  /// The steps before this one are the same in every slice.
  std::size_t first_repeated = 0;
  /// The others may run again, for further slices or samples, so they overwrite nothing of those.
  bool is_repeated = false;
  /// The memory for all tensors.
  std::size_t entries = 0;
  std::uint64_t slices = 1;
  /// For all slices, in floats.
  double work = 0;
  double products = 0;
  /// The part of the work that is done again for more samples.
  double repeated_work = 0;

  StepAxes axes_of(const Step& step) const {
    return {tensors[step.left].axes, tensors[step.right].axes, tensors[step.out].axes};
  }

  /// Calls `visit(variable, value)` for the sliced variables.
  void for_each_fixed(const FactorGraph& graph, std::uint64_t slice, auto visit) const {
    for (const Var var : sliced) {
      visit(var, static_cast<std::uint32_t>(slice % graph.size_of(var)));
      slice /= graph.size_of(var);
    }
  }

  void serialize(auto& archive) {
    archive(goal, sliced, tensors, steps, first_repeated, is_repeated, entries, slices);
  }
};

/// The way down needs the tables of the way up. Those are kept in runs of about `segment_entries`,
/// and all runs but the last are computed twice (Griewank, 1992).
ContractionPlan plan_contraction(const ContractionTree& tree, ContractionPlan::Goal goal,
                                 std::vector<Var> sliced, double segment_entries);

/// Gives each tensor its offset, and sets `entries`.
void assign_memory(ContractionPlan& plan);

struct PlanLimits {
  /// Beyond what the factors themselves take.
  std::size_t entries = unlimited;
  /// So many slices are wanted, as far as they add little work.
  std::uint64_t tasks = 1;
};

/// Slices until the plan fits. There is none if even that fails.
std::optional<ContractionPlan> plan_within(ContractionTree tree, ContractionPlan::Goal goal,
                                           const PlanLimits& limits);

}  // namespace quadrat::internal
