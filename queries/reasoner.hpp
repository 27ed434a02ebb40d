#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "circuit/chances.hpp"
#include "circuit/evaluator.hpp"
#include "circuit/whole_weights.hpp"
#include "core/formula.hpp"
#include "quadrat/count.hpp"
#include "queries/assumptions.hpp"

namespace quadrat::internal {

/// The negations of the projected assumptions, by their places.
std::vector<Lit> denied_by(const Assumptions& assumptions, const Formula& formula);
/// The circuit's literals that no solution under the assumptions has, or none that weighs anything.
std::vector<Lit> excluded_literals(const Formula& formula, const Assumptions& assumptions);

/// Answers from a formula's circuit, under assumptions on projected variables. Any others must
/// have been compiled into it. The weights must be real.
class Reasoner {
 public:
  /// The formula must outlive it.
  Reasoner(const Formula& formula, std::shared_ptr<const Circuit> circuit)
      : formula_(formula), circuit_(std::move(circuit)) {}

  const std::shared_ptr<const Circuit>& circuit() const { return circuit_; }
  void note_new_weights() { weights_.reset(); }

  Count count(const Assumptions& assumptions);
  /// About the memory that `count` takes for its numbers.
  double bytes_to_count();
  /// For samples and marginals, until the next call. Throws NoSolutions, and Unsupported for a
  /// negative weight.
  const Chances& chances(const Assumptions& assumptions);
  /// For each of these projected variables, the derivative of the count by the weight of its being
  /// true, less that by the weight of its being false. Some solution must weigh more than 0.
  std::vector<mpq_class> sensitivities(const Assumptions& assumptions,
                                       std::span<const Var> variables);

 private:
  /// Those of the formula as whole numbers, and 0 for the literals that the assumptions deny.
  LiteralWeights weights_under(const Assumptions& assumptions);
  /// Whether solutions that weigh nothing are left.
  bool is_satisfiable(const Assumptions& assumptions) const;

  const Formula& formula_;
  std::shared_ptr<const Circuit> circuit_;
  /// None while they are out of date.
  std::optional<WholeWeights> weights_;
  std::optional<Evaluator> evaluator_;
  std::optional<Chances> chances_;
  std::optional<double> bytes_to_count_;
  std::size_t weight_bits_measured_ = 0;
};

}  // namespace quadrat::internal
