#pragma once

#include <memory>
#include <optional>
#include <unordered_set>

#include "circuit/enumerator.hpp"
#include "portfolio/pipeline.hpp"
#include "sat/solver/solver.hpp"

namespace quadrat::internal {

/// Gives each projected solution once, from a circuit. Until that is compiled, the solver finds
/// them one by one. After an exception it is of no use.
class Lister {
 public:
  Lister(std::shared_ptr<const Circuit> circuit, std::span<const Lit> excluded);
  /// After a head start, which by default grows with the formula, the compilation gets as much work
  /// as the solver, a turn at a time.
  Lister(Formula formula, const Options& options, std::optional<Work> head_start = {},
         Work turn = 20'000'000);

  /// By the places in the projection. Null after the last, and valid until the next call.
  const Bits* next();
  /// Null while the solver lists.
  const std::shared_ptr<const Circuit>& circuit() const { return circuit_; }

 private:
  /// Returns the verdict on there being another, which is unknown once there is a circuit.
  Verdict ask_solver();

  std::unique_ptr<Pipeline> compilation_;
  std::size_t bytes_to_compile_ = 0;
  /// A copy, since the compilation may go on to a smaller one.
  std::optional<ProjectedCnf> projected_;
  std::optional<Solver> solver_;
  Work turn_ = 0;
  std::optional<Work> head_start_;
  Work owed_to_compilation_ = 0;
  Bits found_;
  std::unordered_set<Bits> given_by_solver_;

  std::shared_ptr<const Circuit> circuit_;
  std::optional<Enumerator> enumerator_;
};

}  // namespace quadrat::internal
