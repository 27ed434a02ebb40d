#include "queries/lister.hpp"

#include <utility>

#include "core/cancellation.hpp"
#include "portfolio/make_pipeline.hpp"
#include "queries/circuits.hpp"

namespace quadrat::internal {

Lister::Lister(std::shared_ptr<const Circuit> circuit, std::span<const Lit> excluded)
    : circuit_(std::move(circuit)), enumerator_(std::in_place, *circuit_, excluded) {}

Lister::Lister(Formula formula, const Options& options, std::optional<Work> head_start, Work turn)
    : compilation_(make_pipeline(std::make_shared<const Formula>(std::move(formula)),
                                 keeping_projection(options))),
      bytes_to_compile_(options.cache_bytes / 2),
      turn_(turn),
      head_start_(head_start) {}

const Bits* Lister::next() {
  if (!circuit_) {
    const Verdict verdict = ask_solver();
    if (verdict != Verdict::unknown) return verdict == Verdict::satisfiable ? &found_ : nullptr;

    enumerator_.emplace(*circuit_, std::span<const Lit>());
    solver_.reset();
    compilation_.reset();
  }
  while (true) {
    throw_if_cancelled();
    const Bits* const solution = enumerator_->next();
    if (solution == nullptr || given_by_solver_.empty() || given_by_solver_.erase(*solution) == 0) {
      return solution;
    }
  }
}

Verdict Lister::ask_solver() {
  if (!projected_) {
    projected_ = compilation_->projected_cnf();
    // Enough for frontier DP to finish a narrow formula, on which the solver can be slow.
    owed_to_compilation_ = head_start_.value_or(200'000'000 + 1000 * projected_->cnf.size());
  }
  Verdict verdict = Verdict::unknown;
  for (Work patience = turn_; verdict == Verdict::unknown; patience *= 2) {
    if (owed_to_compilation_ >= turn_) {
      circuit_ = compilation_->compile({std::exchange(owed_to_compilation_, 0), bytes_to_compile_});
    }
    if (circuit_) return Verdict::unknown;
    if (!solver_) solver_.emplace(std::make_shared<const Cnf>(projected_->cnf));
    const Work before = solver_->work();
    verdict = solver_->solve({}, patience);
    owed_to_compilation_ += solver_->work() - before;
  }
  if (verdict == Verdict::unsatisfiable) return verdict;

  const Model model = solver_->model();
  std::vector<Lit> blocking;
  for (Var var = 0; var < projected_->roles.size(); ++var) {
    if (projected_->roles[var] == Role::support) blocking.push_back(Lit::of(var, !model[var]));
  }
  solver_->add_clause(blocking);
  given_by_solver_.insert(found_ = projected_->solution_of(model));
  return verdict;
}

}  // namespace quadrat::internal
