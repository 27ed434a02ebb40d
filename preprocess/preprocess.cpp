#include "preprocess/preprocess.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/cancellation.hpp"
#include "preprocess/padoa.hpp"
#include "preprocess/simulation.hpp"
#include "preprocess/techniques.hpp"
#include "sat/cdcl/oracle.hpp"
#include "structure/components.hpp"

namespace quadrat::internal {
namespace {

// Budgets that grow with the formula, in work for each of its literals.
constexpr Work probing_effort = 100;
constexpr Work elimination_effort = 1000;
constexpr Work simulation_effort = 500;
constexpr Work sweeping_effort = 300;

// The solver's budgets. Only `Effort::enough` limits the first model and Padoa's test.
constexpr Budget backbone_budget{50'000'000, 10'000'000, 1'500'000'000};
constexpr Budget padoa_budget{200'000'000, 50'000'000, 3'000'000'000};

/// How long the first preprocessing waits for a small support.
struct Patience {
  Work first_model;
  Work padoa_ceiling;
  /// A factor on the conflicts that one test may take.
  std::uint32_t conflicts;
  /// Many candidates are worth the wait for the first proofs, which are the hardest.
  Work base_per_candidate;
};
constexpr Patience impatient{300'000'000, padoa_budget.ceiling, 1, 0};
// A hard proof teaches the solver how the two copies agree, which makes many later ones easy.
constexpr Patience patient{800'000'000, 9'000'000'000, 8, 4'000'000};
constexpr Work greatest_base = 2'500'000'000;
constexpr Work many_calls = 500'000'000;
constexpr std::size_t neighbourhood_literals = 160;

// What inprocessing lets the elimination of a variable add.
constexpr std::size_t extra_clauses = 6;

struct SolverBudgets {
  Work first_model;
  Budget backbone;
  Budget padoa;
  /// A factor on the conflicts that one test may take.
  std::uint32_t patience = 1;
};

// About what a count at the default tolerance lists.
constexpr unsigned solutions_needed = 300;

/// A solver would take back its decisions in all components at each conflict in one of them.
std::optional<Model> model_of_many_components(const Cnf& cnf) {
  constexpr std::size_t many = 1000;
  if (cnf.variable_count < many) return std::nullopt;
  const std::vector<Subformula> components = components_of(cnf);
  if (components.size() < many) return std::nullopt;
  Model model(cnf.variable_count);
  for (const auto& [variables, own] : components) {
    CdclCore core(own);
    if (Oracle(core).falsify({}, 1000 * own.size()) != Verdict::satisfiable) return std::nullopt;
    for (const Lit lit : core.assigned_from(0)) model[variables[lit.var()]] = lit.is_positive();
  }
  return model;
}

class Preprocessor {
 public:
  Preprocessor(Reduction reduction, const Techniques& techniques, Effort effort,
               const Progress& progress, EarlyAttempt attempt = {})
      : techniques_(techniques),
        effort_(effort),
        progress_(progress),
        attempt_(std::move(attempt)),
        reduction_(std::move(reduction)) {}

  Preprocessed run() && {
    progress_("simplifying", 0, 0);
    if (techniques_.sweep_trial && is_quick_to_scan())
      return {std::move(reduction_), std::move(schedule_), std::move(solver_), true};
    simplify();
    reduction_.compact();
    // Elimination would have removed most of these.
    if (techniques_.keeps_projection && techniques_.backbone &&
        sat_sweep(reduction_, {in_proportion(sweeping_effort), in_proportion(10), 2'000'000'000})) {
      simplify();
      reduction_.compact();
    }
    publish();
    if (!reduction_.is_refuted() && (effort_ != Effort::enough || uses_solver())) consult_solver();
    if (reduction_.support().size() < schedule_->support().size() ||
        reduction_.cnf().size() != schedule_->cnf()->size()) {
      simplify();
      publish();
    }
    return {std::move(reduction_), std::move(schedule_), std::move(solver_)};
  }

  Preprocessed inprocess(const Pass& pass) && {
    const Work share = pass.budget / 6;
    if (techniques_.sparsification) drop_asymmetric_tautologies(reduction_, 2 * share);
    if (techniques_.vivification) vivify(reduction_, share);
    simplify();
    reduction_.compact();
    if (!reduction_.is_refuted() && uses_solver()) consult_solver_patiently(share, pass.number);
    // What it has learnt is about clauses and variables that are soon gone.
    solver_.reset();
    // Each elimination makes clauses that the others can shorten or remove, and the other way
    // round.
    for (const bool is_first : {true, false}) {
      if (techniques_.vivification && !is_first) vivify(reduction_, share / 2);
      simplify();
      if (techniques_.sparsification) sparsify(reduction_, is_first ? share : share / 2);
      if (techniques_.elimination) eliminate_variables(reduction_, share, extra_clauses);
      merge_literals();
    }
    reduction_.compact();
    publish();
    return {std::move(reduction_), std::move(schedule_), std::move(solver_)};
  }

 private:
  bool uses_solver() const {
    return techniques_.backbone || techniques_.padoa != Techniques::Padoa::off;
  }

  /// With weights hashing seldom wins, and the other engines gain little from a smaller support.
  const Patience& patience() const {
    return techniques_.patient_padoa && reduction_.weights().empty() ? patient : impatient;
  }

  Work in_proportion(Work per_literal) const {
    constexpr std::size_t small_formula = 3000;
    return per_literal * (reduction_.cnf().size() + small_formula);
  }

  /// Elimination takes as long as hundreds of sweeps, and can leave gates that no sweep decides.
  bool is_quick_to_scan() {
    constexpr std::size_t large_formula = 500'000;
    constexpr std::size_t variables_per_input = 50;
    if (reduction_.cnf().size() < large_formula ||
        reduction_.support().size() * variables_per_input > reduction_.cnf().variable_count) {
      return false;
    }
    propagate_units(reduction_);
    reduction_.compact();
    publish();
    // At that rate a count takes about as much as elimination may.
    constexpr unsigned share = 20;
    if (Simulation(*schedule_, *solver_)
            .sweeps_find_solutions(solutions_needed / share,
                                   in_proportion(elimination_effort) / share)) {
      return true;
    }
    solver_.reset();
    return false;
  }

  /// Everything that needs no solver, repeated while it pays.
  void simplify() {
    constexpr int max_rounds = 4;
    for (int round = 0; round < max_rounds; ++round) {
      merge_literals();
      if (!solver_) reduction_.compact();
      const std::size_t size_before = reduction_.cnf().size();
      if (techniques_.gates) drop_gate_outputs(reduction_);
      if (techniques_.probing && probe(reduction_, in_proportion(probing_effort))) merge_literals();
      if (techniques_.elimination) {
        eliminate_variables(reduction_, in_proportion(elimination_effort));
      }
      if (reduction_.cnf().size() * 10 >= size_before * 7) break;
    }
    merge_literals();
    reduction_.factor_out_unconstrained();
  }

  void merge_literals() {
    throw_if_cancelled();
    constexpr int max_rounds = 4;
    if (techniques_.units) propagate_units(reduction_);
    for (int round = 0; round < max_rounds; ++round) {
      if (!techniques_.equivalences || !substitute_equivalences(reduction_)) return;
      if (techniques_.units) propagate_units(reduction_);
    }
  }

  /// Hands the reduction as it stands to the scan and the solver.
  void publish() {
    throw_if_cancelled();
    const auto cnf = std::make_shared<const Cnf>(reduction_.cnf());
    schedule_ = std::make_shared<const Schedule>(cnf, reduction_.support());
    if (solver_) {
      solver_->rebase(cnf);
    } else {
      solver_ = std::make_unique<Solver>(cnf);
    }
  }

  void consult_solver() {
    Simulation simulation(*schedule_, *solver_);
    const Work gain = techniques_.simulation ? most_to_gain(simulation) : patience().padoa_ceiling;
    if (effort_ != Effort::enough) {
      return shrink_by_solver(simulation, {impatient.first_model, backbone_budget, {}});
    }
    if (simulation.model()) reduction_.note_model(*simulation.model());
    if (gain < least_padoa_work()) return;
    shrink_by_solver(simulation, {std::min(patience().first_model, gain / 2),
                                  backbone_budget.capped_at(gain / 2),
                                  {padoa_budget.base, padoa_budget.per_success, gain}});
  }

  /// Each pass allows a test four times the conflicts of the last.
  void consult_solver_patiently(Work share, unsigned pass) {
    constexpr unsigned last_pass_to_grow = 4;
    const Budget budget{share, share / 8, 3 * share};
    publish();
    Simulation simulation(*schedule_, *solver_);
    shrink_by_solver(simulation,
                     {share, budget, budget, 1U << 2 * std::min(pass, last_pass_to_grow)});
  }

  void shrink_by_solver(Simulation& simulation, const SolverBudgets& budgets) {
    const std::optional<Model> model =
        simulation.model() ? simulation.model() : find_model(simulation, budgets.first_model);
    if (!model) return;
    reduction_.note_model(*model);
    if (techniques_.simulation) simulation.explore_from(*model, in_proportion(simulation_effort));

    if (techniques_.backbone) {
      progress_("finding fixed variables", 0, 0);
      for (const Lit lit :
           find_backbone(*schedule_->cnf(), schedule_->support(), *model, simulation, *solver_,
                         budgets.backbone, budgets.patience)) {
        reduction_.add_implied({lit});
      }
      merge_literals();
      reduction_.factor_out_unconstrained();
    }
    if (techniques_.padoa != Techniques::Padoa::off || effort_ == Effort::minimal) {
      drop_defined(*model, simulation, budgets);
    }
  }

  /// What it is worth to shrink the support, judged by what scanning it would cost as it is.
  Work most_to_gain(Simulation& simulation) const {
    constexpr Work share_for_trials = 20;
    const auto [work_per_point, density] =
        simulation.try_random_points(least_padoa_work() / share_for_trials);
    const double all_points = std::exp2(static_cast<double>(schedule_->support().size()));
    const double points =
        density > 0 ? std::min(solutions_needed / density, all_points) : all_points;
    // Only the work on points that are not solutions can be saved, and seldom all of it.
    const double gain = work_per_point * points * (1 - density) / 2;
    return static_cast<Work>(std::min(gain, static_cast<double>(patience().padoa_ceiling)));
  }

  /// Loading the formula twice, and a call for each variable.
  Work least_padoa_work() const {
    return std::min(padoa_budget.ceiling / 2,
                    in_proportion(200) + solver_->least_call_work() * schedule_->support().size());
  }

  std::optional<Model> find_model(Simulation& simulation, Work budget) {
    progress_("finding a solution", 0, 0);
    // On a budget, a model that the solver cannot find in time spares it the dearer calls too.
    if (effort_ != Effort::enough) {
      if (auto model = model_of_many_components(*schedule_->cnf())) return model;
    }
    Verdict verdict = solver_->solve({}, budget);
    // On a small support, the scan can meet a solution that the solver would never find.
    while (verdict == Verdict::unknown && effort_ != Effort::enough) {
      if (techniques_.simulation) simulation.try_random_points(budget / 2);
      if (simulation.model()) return simulation.model();
      verdict = solver_->solve({}, budget *= 2);
    }
    if (verdict == Verdict::satisfiable) return solver_->model();
    if (verdict == Verdict::unsatisfiable) reduction_.refute();
    return std::nullopt;
  }

  void drop_defined(const Model& model, const Simulation& simulation,
                    const SolverBudgets& budgets) {
    std::vector<Var> independent;
    std::vector<Var> candidates;
    for (const Var var : reduction_.support()) {
      const bool stays = simulation.is_independent(var) || reduction_.role(var) == Role::weighted;
      (stays ? independent : candidates).push_back(var);
    }
    // A call costs as much as the formula is large, so one for each variable can take quadratic
    // time. Then local tests go first, and the calls go on only while enough of them succeed.
    const Work call = solver_->least_call_work();
    const bool is_large = techniques_.local_padoa && effort_ != Effort::enough &&
                          call * candidates.size() > many_calls + 64 * call;
    if (is_large) {
      progress_("finding the support", 0, 0);
      test_padoa_locally(reduction_, candidates, independent, neighbourhood_literals);
    }
    const Budget calls = is_large && effort_ == Effort::full
                             ? Budget{many_calls / 5 + 8 * call, 16 * call}
                             : Budget{};
    if (candidates.empty()) return;

    PadoaTest test(*solver_, reduction_.cnf(), model, independent, candidates);
    const std::uint32_t conflicts =
        std::max(budgets.patience, patience().conflicts) * PadoaTest::default_conflicts;
    const auto so_far = [&] { return as_it_stands(test.defined()); };
    Budget budget = budgets.padoa;
    budget.base = std::max(
        budget.base, std::min(greatest_base, patience().base_per_candidate * candidates.size()));
    // Batches grow while they are quick, so that the budget is looked at often enough.
    const std::size_t max_batch = std::clamp<std::size_t>(candidates.size() / 16, 16, 256);
    std::size_t batch = 4;
    while (!test.is_finished() && budget.allows(test.work(), test.defined().size())) {
      const std::size_t tested = candidates.size() - test.untested();
      if (!calls.allows(call * tested, test.defined().size())) break;
      progress_("finding the support", tested, candidates.size());
      const Work before = test.work();
      if (before > slow_padoa + in_proportion(200)) test.widen_to(techniques_.workers);
      if (attempt_ && before > slow_padoa && attempt_(so_far, before)) return;
      if (effort_ == Effort::minimal) {
        test.test_next(unlimited);
      } else if (techniques_.padoa == Techniques::Padoa::simple) {
        test.test_next(conflicts);
      } else {
        test.test_next_together(batch, conflicts);
      }
      const bool was_quick = test.work() - before < test.workers() * padoa_budget.per_success;
      batch = std::clamp<std::size_t>(was_quick ? 2 * batch : batch / 2, 2, max_batch);
    }
    for (const Var var : test.defined()) reduction_.mark_defined(var);
  }

  Preprocessed as_it_stands(std::span<const Var> defined) const {
    Reduction so_far = reduction_;
    for (const Var var : defined) so_far.mark_defined(var);
    so_far.compact();
    const auto cnf = std::make_shared<const Cnf>(so_far.cnf());
    auto schedule = std::make_shared<const Schedule>(cnf, so_far.support());
    return {std::move(so_far), std::move(schedule), std::make_unique<Solver>(cnf)};
  }

  Techniques techniques_;
  Effort effort_;
  const Progress& progress_;
  EarlyAttempt attempt_;
  Reduction reduction_;
  std::shared_ptr<const Schedule> schedule_;
  std::unique_ptr<Solver> solver_;
};

}  // namespace

Techniques Techniques::of(SupportMethod method) {
  const bool arjun = method == SupportMethod::arjun;
  const bool explicit_search = arjun || method == SupportMethod::gates;
  Padoa padoa = method == SupportMethod::simple ? Padoa::simple : Padoa::off;
  if (arjun || method == SupportMethod::padoa) padoa = Padoa::integrated;
  return {.units = explicit_search,
          .equivalences = explicit_search,
          .probing = explicit_search,
          .gates = explicit_search,
          .elimination = explicit_search,
          .simulation = arjun,
          .backbone = arjun,
          .padoa = padoa,
          .local_padoa = arjun,
          .patient_padoa = arjun,
          .vivification = arjun,
          .sparsification = arjun};
}

Preprocessed preprocess(const Formula& formula, const Techniques& techniques, Effort effort,
                        const Progress& progress, const EarlyAttempt& attempt) {
  Reduction reduction(formula, techniques.keeps_projection);
  return Preprocessor(std::move(reduction), techniques, effort, progress, attempt).run();
}

Preprocessed inprocess(Reduction reduction, const Techniques& techniques, const Pass& pass) {
  const Progress quiet = ignore_progress;
  return Preprocessor(std::move(reduction), techniques, Effort::enough, quiet).inprocess(pass);
}

}  // namespace quadrat::internal
