#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "preprocess/projected_cnf.hpp"

namespace quadrat::internal {

/// A formula spelt out as clauses, with a literal for each of its variables. Nothing is simplified,
/// so a solver can start at once. It has no weights.
class PlainCnf {
 public:
  /// The `units` hold as well.
  explicit PlainCnf(const Formula& given, std::span<const Lit> units = {}) {
    // Copying the names and the like would take as long as all the rest.
    Formula formula;
    formula.variable_count = given.variable_count;
    formula.clauses = given.clauses;
    formula.xors = given.xors;
    formula.discrete_variables = given.discrete_variables;
    formula.tables = given.tables;
    formula.gates = given.gates;
    for (const Lit lit : units) formula.clauses.add({lit});
    ProjectedCnf encoded(formula, Reduction(formula, true));
    cnf_ = std::make_shared<const Cnf>(std::move(encoded.cnf));
    literals_ = std::move(encoded.literals);
  }

  const std::shared_ptr<const Cnf>& cnf() const { return cnf_; }
  /// For one of the formula's.
  Lit literal(Lit lit) const {
    return lit.is_positive() ? literals_[lit.var()] : ~literals_[lit.var()];
  }
  bool value(const Model& model, Var var) const { return is_true_in(model, literals_[var]); }
  /// By the places in the formula's projection.
  Bits solution_of(const Model& model, const Formula& formula) const {
    Bits solution(formula.projected_count());
    for (Var place = 0; place < solution.size(); ++place)
      solution[place] = value(model, formula.projected_variable(place));
    return solution;
  }

 private:
  std::shared_ptr<const Cnf> cnf_;
  std::vector<Lit> literals_;
};

}  // namespace quadrat::internal
