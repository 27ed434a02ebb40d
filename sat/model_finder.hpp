#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "sat/cdcl/oracle.hpp"
#include "sat/solver/solver.hpp"

namespace quadrat::internal {

/// Finds many models of one formula. It tries the oracle first, which starts at once and follows
/// the preferred values, and leaves only the hard questions to CryptoMiniSat.
class ModelFinder {
 public:
  explicit ModelFinder(const std::shared_ptr<const Cnf>& cnf)
      : oracle_budget_(1'000'000 + 200 * cnf->size()), cdcl_(*cnf), oracle_(cdcl_), solver_(cnf) {}

  /// The budget is for CryptoMiniSat.
  Verdict find(std::span<const Lit> assumptions, Work budget = unlimited) {
    std::vector<Lit> negation(assumptions.begin(), assumptions.end());
    for (Lit& lit : negation) lit = ~lit;
    Verdict verdict = oracle_.falsify(negation, oracle_budget_);
    if (verdict == Verdict::satisfiable) {
      model_.resize(cdcl_.variable_count());
      for (Var var = 0; var < model_.size(); ++var) model_[var] = cdcl_.is_true(Lit::positive(var));
    }
    cdcl_.go_back_to(0);
    if (verdict != Verdict::unknown) return verdict;
    verdict = solver_.solve(assumptions, budget);
    if (verdict == Verdict::satisfiable) model_ = solver_.model();
    return verdict;
  }
  bool has_model_with(std::span<const Lit> assumptions) {
    return find(assumptions) == Verdict::satisfiable;
  }
  /// The last that was found.
  const Model& model() const { return model_; }

  /// For the next search.
  void prefer(Lit lit) { cdcl_.save_literal(lit); }
  Work work() const { return cdcl_.work() + oracle_.work() + solver_.work(); }

 private:
  Work oracle_budget_;
  CdclCore cdcl_;
  Oracle oracle_;
  Solver solver_;
  Model model_;
};

}  // namespace quadrat::internal
