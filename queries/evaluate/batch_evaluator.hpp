#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/parallel/thread_pool.hpp"
#include "quadrat/results.hpp"
#include "queries/evaluate/arithmetic_circuit.hpp"
#include "queries/evaluate/batch_numbers.hpp"

namespace quadrat::internal {

/// Runs an arithmetic circuit on many weight vectors, and backpropagates for the gradients. That
/// divides by no weight, so any may be 0. "Batches" in docs/guarantees.md bounds the error.
class BatchEvaluator {
 public:
  /// What each thread needs for a slot, at most.
  static constexpr std::size_t bytes_per_slot = 2 * sizeof(ScaledLanes);

  BatchEvaluator(ArithmeticCircuit circuit, unsigned threads)
      : circuit_(std::move(circuit)), pool_(threads), workers_(threads) {}

  const ArithmeticCircuit& circuit() const { return circuit_; }

  /// The vectors stand end to end. The `denied` inputs count as 0, whatever their weights. Throws
  /// std::invalid_argument for a weight that is negative or not finite.
  Evaluation evaluate(std::span<const double> weights, std::size_t vectors,
                      std::span<const Lit> denied, bool wants_gradients);

 private:
  template <class Numbers>
  struct Memory {
    std::vector<Numbers> values;
    std::vector<Numbers> derivatives;
  };
  struct Worker {
    Memory<DoubleLanes> doubles;
    /// Once doubles have left their range, the worker keeps to these.
    Memory<ScaledLanes> scaled;
  };
  struct Block;

  void run(Worker& worker, const Block& block) const;
  template <class Numbers>
  void run_in(Memory<Numbers>& memory, const Block& block) const;

  ArithmeticCircuit circuit_;
  ThreadPool pool_;
  std::vector<Worker> workers_;
};

}  // namespace quadrat::internal
