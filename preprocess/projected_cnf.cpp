#include "preprocess/projected_cnf.hpp"

#include <unordered_map>

namespace quadrat::internal {

ProjectedCnf::ProjectedCnf(const Formula& formula, const Reduction& reduction)
    : cnf(reduction.cnf()), roles(reduction.roles()) {
  // Hidden variables can be the way from one projected variable to another.
  std::unordered_map<Var, Lit> of_hidden;
  literals.resize(formula.projected_count());
  const auto literal_of = [&](Var original) -> Lit& {
    const bool is_projected = original < formula.variable_count && formula.is_projected(original);
    return is_projected ? literals[formula.place_of(original)] : of_hidden[original];
  };

  for (Var var = 0; var < cnf.variable_count; ++var) {
    literal_of(reduction.original(var)) = Lit::positive(var);
  }
  for (const Var original : reduction.free_variables()) {
    roles.push_back(Role::support);
    literal_of(original) = Lit::positive(cnf.variable_count++);
  }
  truth = Lit::positive(cnf.variable_count++);
  roles.push_back(Role::defined);
  cnf.clauses.add({truth});

  const auto signed_as = [](Lit sign, Lit lit) { return sign.is_positive() ? lit : ~lit; };
  for (std::size_t left = reduction.aliases().size(); left-- > 0;) {
    const auto [lit, equal] = reduction.aliases()[left];
    const Lit target = equal ? signed_as(*equal, literal_of(equal->var())) : truth;
    literal_of(lit.var()) = signed_as(lit, target);
  }
}

Bits ProjectedCnf::solution_of(const Model& model) const {
  Bits solution(literals.size());
  for (std::size_t place = 0; place < literals.size(); ++place) {
    solution[place] = model[literals[place].var()] == literals[place].is_positive();
  }
  return solution;
}

}  // namespace quadrat::internal
