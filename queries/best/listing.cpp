#include <utility>
#include <vector>

#include "queries/best/optimisers.hpp"
#include "queries/plain_cnf.hpp"
#include "sat/solver/solver.hpp"

namespace quadrat::internal {

void rank_by_listing(const Minimisation& problem, Ranking& ranking, Meter& meter) {
  constexpr std::size_t models_per_place = 256;
  constexpr std::size_t most_blocking_literals = 10'000'000;
  const Formula& formula = problem.formula();
  meter.charge(work_to_encode(formula));
  const PlainCnf plain(formula);
  // Models that agree on these have the same solution and the same cost.
  std::vector<Var> deciding = formula.projected_variables();
  for (const auto& [lit, cost] : problem.terms()) {
    if (!formula.is_projected(lit.var())) deciding.push_back(lit.var());
  }
  Solver solver(plain.cnf());
  Work charged = 0;
  const auto charge = [&] { meter.charge(solver.work() - std::exchange(charged, solver.work())); };
  solver.pause_between_slices(charge);
  for (std::size_t models = 0; models / models_per_place < ranking.places(); ++models) {
    if (models * deciding.size() > most_blocking_literals) return;
    if (solver.solve({}) == Verdict::unsatisfiable) return ranking.note_exhausted();
    const Model model = solver.model();
    ranking.offer(problem.cost_of([&](Lit lit) { return is_true_in(model, plain.literal(lit)); }),
                  plain.solution_of(model, formula));
    std::vector<Lit> clause;
    clause.reserve(deciding.size());
    for (const Var var : deciding)
      clause.push_back(plain.literal(Lit::of(var, !plain.value(model, var))));
    solver.add_clause(clause);
    meter.charge(30 * model.size());
    charge();
  }
}

}  // namespace quadrat::internal
