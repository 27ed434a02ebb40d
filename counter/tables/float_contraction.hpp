#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/rounding.hpp"
#include "core/wide_float.hpp"
#include "counter/tables/tensor_store.hpp"

namespace quadrat::internal {

/// What some slices add up to. A negative weight counts as its magnitude.
struct FloatSums {
  WideFloat total;
  /// If the plan has them: for each variable that is summed over, the part with each value.
  std::vector<std::vector<WideFloat>> marginals;
  /// None of these is further from the truth than this share of it. Only 0 itself becomes 0.
  double error = 0;

  void add(const FloatSums& other);
  void serialize(auto& archive) { archive(total, marginals, error); }
};

/// Runs a plan in floats: "Tables in floats" in docs/guarantees.md. It uses doubles, with one
/// exponent for each table, for as long as those are sure to keep their precision. After that it
/// uses wide floats, which are slower and take twice the memory.
class FloatContraction {
 public:
  /// Sets `terms` to the products of a step's inputs, at the offsets beyond `start`. All share some
  /// unknown factor.
  using Products = std::function<void(const ContractionLoops::Offsets& start,
                                      std::span<const ContractionLoops::Offsets> offsets,
                                      std::span<WideFloat> terms)>;
  using Draw = std::function<void(const ContractionPlan::Step&, const Products&)>;

  /// The graph and the plan must outlive it. If it `ignores_weights`, those of literals are all 1.
  FloatContraction(const FactorGraph& graph, const ContractionPlan& plan, Processors processors,
                   bool ignores_weights = false);
  ~FloatContraction();

  /// Without `draw`, a plan for samples ends at its total. The draws of a slice may begin again
  /// before they are finished, for reasons that do not depend on them.
  FloatSums run(std::uint64_t slice, const Draw& draw = {});

 private:
  template <class Number>
  class In;

  const FactorGraph& graph_;
  const ContractionPlan& plan_;
  Processors processors_;
  bool ignores_weights_;
  std::unique_ptr<In<double>> doubles_;
  std::unique_ptr<In<WideFloat>> wide_floats_;
};

}  // namespace quadrat::internal
