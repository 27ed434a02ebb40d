#pragma once

#include <optional>

#include "counter/tables/variable_elimination.hpp"
#include "queries/circuits.hpp"

namespace quadrat::internal {

/// The two ways to one call's exact marginals: dense tables, and a circuit. Neither can use a
/// count's preprocessing, which eliminates variables. Each call goes on from the last, and may
/// throw NoSolutions.
class ExactMarginals {
 public:
  /// All must outlive it. The circuits are the session's, and keep what is compiled.
  ExactMarginals(const Formula& formula, const Assumptions& assumptions, const Options& options,
                 Circuits& circuits);

  /// Lets them take ever longer turns, until each has had about this much work in all.
  std::optional<Marginals> find_within(double work);
  /// Gives this much more work to the circuit, or to the tables.
  std::optional<Marginals> from_circuit(double work);
  std::optional<Marginals> from_tables(double work);

 private:
  const Formula& formula_;
  const Assumptions& assumptions_;
  const Options& options_;
  Circuits& circuits_;
  std::optional<VariableElimination> tables_;
  double given_to_tables_ = 0;
  /// The session's circuits lack the weights of tables, so these then stand in.
  std::optional<Formula> clauses_;
  std::optional<Circuits> circuits_of_clauses_;
};

}  // namespace quadrat::internal
