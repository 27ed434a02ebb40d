#include "preprocess/preprocess.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "preprocess/backbone.hpp"
#include "preprocess/elimination.hpp"
#include "preprocess/equivalences.hpp"
#include "preprocess/explicit_search.hpp"
#include "preprocess/padoa.hpp"
#include "preprocess/probing.hpp"
#include "preprocess/simulation.hpp"
#include "preprocess/units.hpp"

namespace quadrat {
namespace {

Work knob(const char* name, double fallback) { return Work(getenv(name) ? atof(getenv(name)) : fallback); }

// Budgets that grow with the formula, in work for each of its literals.
const Work probing_effort = knob("PROBE", 100);
const Work elimination_effort = knob("ELIM", 1000);
const Work simulation_effort = knob("SIM", 500);

// What `Effort::enough` allows the solver.
const Work first_model_budget = knob("FIRST", 3e8);
const Work backbone_budget = knob("BACKBONE", 3e7);
const Work padoa_budget = knob("PADOA", 5e7);
const Work padoa_reward = knob("REWARD", 2e7);  // for each variable that it drops
const Work padoa_ceiling = knob("CEIL", 2e9);

// About what a count at the default tolerance lists.
constexpr double solutions_needed = 300;

class Preprocessor {
 public:
  Preprocessor(const Formula& formula, const Techniques& techniques, Effort effort,
               const Progress& progress)
      : techniques_(techniques), effort_(effort), progress_(progress), reduction_(formula) {}

  Preprocessed run() && {
    progress_("simplifying", 0, 0);
    simplify();
    reduction_.compact();
    publish();
    if (!reduction_.is_refuted() && (effort_ != Effort::enough || uses_solver())) consult_solver();
    return {std::move(reduction_), std::move(schedule_), std::move(solver_)};
  }

 private:
  bool uses_solver() const {
    return techniques_.backbone || techniques_.padoa != Techniques::Padoa::off;
  }

  Work in_proportion(Work per_literal) const {
    constexpr std::size_t small_formula = 3000;
    return per_literal * (reduction_.cnf().size() + small_formula);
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
    constexpr int max_rounds = 4;
    if (techniques_.units) propagate_units(reduction_);
    for (int round = 0; round < max_rounds; ++round) {
      if (!techniques_.equivalences || !substitute_equivalences(reduction_)) return;
      if (techniques_.units) propagate_units(reduction_);
    }
  }

  /// Hands the reduction as it stands to the scan and the solver.
  void publish() {
    const auto cnf = std::make_shared<const Cnf>(reduction_.cnf());
    schedule_ = std::make_shared<const Schedule>(cnf, reduction_.support());
    if (solver_) {
      solver_->rebase(cnf);
    } else {
      solver_ = std::make_unique<Solver>(cnf);
    }
  }

  void consult_solver() {
    const std::shared_ptr<const Schedule> schedule = schedule_;
    Simulation simulation(*schedule, *solver_);
    if (techniques_.simulation) {
      const bool is_cheap = simulation.scanning_is_cheap(solutions_needed, least_padoa_work());
      if (is_cheap && effort_ == Effort::enough) return;
    }
    const std::optional<Model> model = simulation.model() ? simulation.model() : find_model();
    if (!model) return;
    if (techniques_.simulation) simulation.explore_from(*model, in_proportion(simulation_effort));

    const std::size_t support_before = schedule->support().size();
    if (techniques_.backbone) {
      progress_("finding fixed variables", 0, 0);
      const Work budget = backbone_budget * (effort_ == Effort::enough ? 1 : 30);
      for (const Lit lit : find_backbone(*schedule->cnf(), schedule->support(), *model, simulation,
                                         *solver_, budget)) {
        reduction_.add_implied({lit});
      }
      merge_literals();
      reduction_.factor_out_unconstrained();
    }
    if (techniques_.padoa != Techniques::Padoa::off) drop_defined(*model, simulation);

    if (reduction_.support().size() < support_before ||
        reduction_.cnf().size() != schedule->cnf()->size()) {
      simplify();
      publish();
    }
  }

  /// Loading the formula twice, and a call for each variable.
  Work least_padoa_work() const {
    return std::min(padoa_ceiling, in_proportion(200) + Work(knob("LEAST", 4)) * solver_->least_call_work() * schedule_->support().size());
  }

  std::optional<Model> find_model() {
    progress_("finding a solution", 0, 0);
    const Verdict verdict =
        solver_->solve({}, effort_ == Effort::enough ? first_model_budget : unlimited);
    if (verdict == Verdict::satisfiable) return solver_->model();
    if (verdict == Verdict::unsatisfiable) {
      reduction_.refute();
      publish();
    }
    return std::nullopt;
  }

  void drop_defined(const Model& model, const Simulation& simulation) {
    std::vector<Var> independent;
    std::vector<Var> candidates;
    for (const Var var : reduction_.support()) {
      (simulation.is_independent(var) ? independent : candidates).push_back(var);
    }
    if (candidates.empty()) return;

    PadoaTest test(*solver_, reduction_.cnf(), model, independent, candidates);
    const Work start = solver_->work();
    const auto budget = [&] {
      if (effort_ != Effort::enough) return unlimited;
      return std::min(padoa_budget + padoa_reward * test.defined().size(), padoa_ceiling);
    };
    // Batches grow while they are quick, so that the budget is looked at often enough.
    std::size_t batch = 4;
    while (!test.is_finished() && solver_->work() - start < budget()) {
      progress_("finding the support", candidates.size() - test.untested(), candidates.size());
      const Work before = solver_->work();
      if (effort_ == Effort::minimal) {
        test.test_next(unlimited);
      } else if (techniques_.padoa == Techniques::Padoa::simple) {
        test.test_next(PadoaTest::default_conflicts);
      } else {
        test.test_next_together(batch);
      }
      constexpr std::size_t max_batch = 256;
      const bool was_quick = solver_->work() - before < padoa_reward;
      batch = std::clamp<std::size_t>(was_quick ? 2 * batch : batch / 2, 2, max_batch);
    }
    for (const Var var : test.defined()) reduction_.mark_defined(var);
  }

  Techniques techniques_;
  Effort effort_;
  const Progress& progress_;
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
          .probing = explicit_search && knob("PROBE", 1) > 0,
          .gates = explicit_search,
          .elimination = explicit_search && knob("ELIM", 1) > 0,
          .simulation = arjun,
          .backbone = arjun && knob("BACKBONE", 1) > 0,
          .padoa = padoa};
}

Preprocessed preprocess(const Formula& formula, const Techniques& techniques, Effort effort,
                        const Progress& progress) {
  return Preprocessor(formula, techniques, effort, progress).run();
}

}  // namespace quadrat
