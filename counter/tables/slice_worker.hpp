#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "core/parallel/wire.hpp"
#include "counter/tables/float_contraction.hpp"
#include "counter/tables/whole_contraction.hpp"

namespace quadrat::internal {

/// It is only what a contraction needs.
void serialize(auto& archive, FactorGraph& graph) {
  archive(graph.variables, graph.sources, graph.factors);
}

/// Computes slices of one plan, in this process on all of its threads, or in another.
class SliceWorker {
 public:
  struct FloatTask {
    std::uint64_t first = 0;
    std::uint64_t end = 0;
    bool ignores_weights = false;

    FloatSums run(SliceWorker& worker) const {
      if (!worker.floats_) {
        worker.floats_ = std::make_unique<FloatContraction>(*worker.graph_, *worker.plan_,
                                                            worker.processors_, ignores_weights);
      }
      FloatSums sums;
      for (std::uint64_t slice = first; slice < end; ++slice) sums.add(worker.floats_->run(slice));
      return sums;
    }
  };

  struct WholeTask {
    std::uint64_t first = 0;
    std::uint64_t end = 0;
    std::uint32_t modulus = 0;

    mpz_class run(SliceWorker& worker) const {
      if (!worker.wholes_) {
        worker.wholes_ =
            std::make_unique<WholeContraction>(*worker.graph_, *worker.plan_, worker.processors_);
      }
      return worker.wholes_->run(first, end, modulus);
    }
  };

  /// All of its tasks must be of one kind, and agree in whether they ignore weights.
  SliceWorker(std::shared_ptr<const FactorGraph> graph, std::shared_ptr<const ContractionPlan> plan,
              Processors processors)
      : graph_(std::move(graph)), plan_(std::move(plan)), processors_(processors) {}

  // For a Dispatcher.

  std::string setup() const { return encode(std::pair(*graph_, *plan_)); }

  explicit SliceWorker(const std::string& setup) {
    auto [graph, plan] = decode<std::pair<FactorGraph, ContractionPlan>>(setup);
    graph_ = std::make_shared<const FactorGraph>(std::move(graph));
    plan_ = std::make_shared<const ContractionPlan>(std::move(plan));
  }

  void recover() {
    floats_.reset();
    wholes_.reset();
  }

 private:
  std::shared_ptr<const FactorGraph> graph_;
  std::shared_ptr<const ContractionPlan> plan_;
  Processors processors_;
  std::unique_ptr<FloatContraction> floats_;
  std::unique_ptr<WholeContraction> wholes_;
};

}  // namespace quadrat::internal
