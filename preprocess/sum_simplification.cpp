#include "preprocess/sum_simplification.hpp"

#include <algorithm>
#include <utility>

#include "preprocess/preprocess.hpp"
#include "preprocess/projected_cnf.hpp"

namespace quadrat::internal {
namespace {

/// For each variable, the constant or the first literal that it equals in all solutions. It gives
/// nothing if it finds that there are none.
std::optional<std::vector<Lit>> representatives_in(Formula formula) {
  formula.projection.reset();
  const Techniques techniques = Techniques::of(SupportMethod::arjun).keeping_projection();
  const Reduction reduction = preprocess(formula, techniques, Effort::enough).reduction;
  if (reduction.is_refuted()) return std::nullopt;
  const ProjectedCnf found(formula, reduction);
  std::vector<std::optional<Lit>> first(found.cnf.variable_count);
  first[found.truth.var()] = Netlist::truth;
  std::vector<Lit> representatives;
  for (const Lit lit : found.literals) {
    std::optional<Lit>& known = first[lit.var()];
    if (!known) known = lit.renamed(static_cast<Var>(representatives.size()));
    representatives.push_back(lit.is_positive() ? *known : ~*known);
  }
  return representatives;
}

}  // namespace

std::optional<Formula> with_shorter_sums(const Formula& formula) {
  constexpr std::size_t long_sum = 32;
  const Netlist& gates = formula.gates;
  const auto is_long_sum = [&](Lit lit) {
    if (!gates.is_sum(lit)) return false;
    const std::size_t terms = gates.inputs(lit.var()).size();
    return gates.sum(lit.var()).most > 1 && terms >= long_sum && formula.clauses.size() >= terms;
  };
  if (std::ranges::none_of(gates.required(), is_long_sum)) return std::nullopt;

  Formula shorter = formula;
  const std::vector<Lit> sums = shorter.gates.withdraw_required(is_long_sum);
  const std::optional<std::vector<Lit>> representatives = representatives_in(shorter);
  if (!representatives) return shorter;
  for (const Lit required : sums) {
    const auto& [coefficients, least, most] = gates.sum(required.var());
    std::vector<Netlist::Term> terms;
    for (Lit lit : gates.inputs(required.var())) {
      if (!Netlist::is_gate(lit))
        lit = lit.is_positive() ? (*representatives)[lit.var()] : ~(*representatives)[lit.var()];
      terms.push_back({coefficients[terms.size()], lit});
    }
    const Lit holds = shorter.gates.sum_within(terms, least, most);
    shorter.require(required.is_positive() ? holds : ~holds);
  }
  return shorter;
}

}  // namespace quadrat::internal
