#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "preprocess/reduction.hpp"
#include "quadrat/results.hpp"
#include "queries/assumptions.hpp"

// The shares of a circuit's outputs, which are its signal probabilities.

namespace quadrat::internal {

/// Whether the formula is a circuit that is projected on its inputs.
bool has_output_shares(const Formula& formula);

/// The exact count under some assumptions, perhaps times a constant, or nothing if it gives up.
using ExactCounter = std::function<std::optional<mpq_class>(const Assumptions&)>;

/// It gives up after this much work in all. The formula must suit a diagram, and outlive it.
ExactCounter counter_by_diagrams(const Formula& formula, double work, std::size_t bytes);

/// Counts for each output on its own, which is often easy where a circuit of all of them is not.
std::optional<Marginals> exact_output_shares(const Formula& formula, const Assumptions& assumptions,
                                             const ExactCounter& count);

/// Simulates the circuit on samples of its inputs, 64 at a time.
class OutputFrequencies {
 public:
  /// The formula must outlive it.
  explicit OutputFrequencies(const Formula& formula);

  void add(std::span<const Lit> inputs);
  Marginals shares() &&;

 private:
  void simulate();

  const Formula& formula_;
  /// By the nodes of the netlist's graph.
  std::vector<Column> columns_;
  unsigned waiting_ = 0;
  Marginals totals_;
};

}  // namespace quadrat::internal
