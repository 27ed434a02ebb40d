#include "counter/hashing/hashing_engine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "core/closeness.hpp"
#include "core/parallel/pausable.hpp"
#include "counter/hashing/approximate_counter.hpp"
#include "hashing/pilot_estimate.hpp"
#include "sampler/hashing_sampler.hpp"

namespace quadrat::internal {
namespace {

class HashingEngine final : public Engine {
 public:
  HashingEngine(Problem& problem, bool has_rivals)
      : problem_(problem),
        options_(problem.options),
        has_rivals_(has_rivals),
        schedule_(problem.schedule) {
    make_workers(std::move(problem.solver));
  }

  void pose(const Question& question) override {
    question_ = question;
    const auto* request = std::get_if<SampleRequest>(&question);
    is_ready_ = request != nullptr && sampler_ && sampler_->is_prepared_for(*request);
    // A paused pilot estimate serves any question.
    if (!is_ready_ && !turns_.is_paused()) turns_.assign([this] { prepare_answer(); });
  }

  void withdraw() override {
    if (!pilot_) return;
    have_workers_run_ahead_ |= turns_.is_paused();
    turns_.abandon();
  }

  void work(Work turn) override {
    if (has_rivals_) {
      is_ready_ = turns_.run_for(turn);
    } else {
      prepare_answer();
      is_ready_ = true;
    }
  }

  Forecast forecast() const override {
    if (!pilot_) return {Stage::exploring};
    const bool is_count = std::holds_alternative<CountRequest>(question_);
    const double workers = problem_.options.worker_count();
    if (is_ready_) return {Stage::ready, is_count ? 0 : strategy_.work_per_sample / workers};
    const double calls = is_count || !sampler_ ? plan_.calls() : sampler_->calls_expected();
    return {.stage = Stage::on_course, .work = calls * pilot_->costs.per_solution() / workers};
  }

  bool is_committed() const override { return pilot_.has_value(); }

  void offer(const CountedComponents& components) override {
    if (pilot_ || components.size() <= left_out_.size()) return;
    std::size_t rest = problem_.schedule->cnf()->size();
    for (const auto& component : components) rest -= component->literals;
    // Starting the pilot estimate again costs what it has done so far, so a small component is not
    // worth it.
    if (pilots_begun_ == 0 || 8 * rest < 7 * schedule_->cnf()->size()) leave_out(components);
  }

  Count count() override {
    remark_on_solvers();
    mpz_class lower = estimate_.count;
    mpz_class upper = estimate_.count;
    if (!estimate_.is_exact) {
      const mpq_class tolerance =
          1 + mpq_class(std::get<CountRequest>(question_).guarantee.epsilon);
      lower = estimate_.count / tolerance;
      upper = std::min<mpz_class>(mpz_class(estimate_.count * tolerance),
                                  mpz_class(1) << schedule_->support().size());
    }
    return {estimate_.count * factor_, estimate_.is_exact, estimate_.count > 0, lower * factor_,
            upper * factor_};
  }

  SamplingMethod sample(std::uint64_t samples, const ModelSink& sink) override {
    have_workers_run_ahead_ = problem_.options.worker_count() > 1;
    // Trials are never paused: they run outside the turns.
    workers_.front().take_turns_by(nullptr);
    sampler_->draw(strategy_, samples, [&](std::span<const Model> rest) {
      if (left_out_.empty()) return sink(rest);
      std::vector<Model> models(rest.begin(), rest.end());
      draw_components(problem_, left_out_, models);
      return sink(models);
    });
    return strategy_.method;
  }

 private:
  /// All the work between a question and being ready.
  void prepare_answer() {
    // What workers learnt from tasks that were not needed depends on timing, and must not decide
    // which engine is ready first.
    if (std::exchange(have_workers_run_ahead_, false) && has_rivals_) {
      for (Worker& worker : workers_) worker.recover();
    }
    workers_.front().take_turns_by(has_rivals_ ? &turns_ : nullptr);
    if (!pilot_) run_pilot();

    if (const auto* request = std::get_if<CountRequest>(&question_)) {
      plan_ = plan_count(request->guarantee);
      estimate_ = count_by_hashing(*dispatcher_, *pilot_, plan_,
                                   {options_.seed, Purpose::counting_round, counts_begun_++},
                                   options_.progress, refinement_for(request->guarantee));
      have_workers_run_ahead_ = problem_.options.worker_count() > 1 && estimate_.is_exact;
    } else {
      if (!sampler_) {
        const auto bound = std::bind_front(bound_by_hashing, std::ref(*dispatcher_),
                                           std::cref(*pilot_), options_.progress);
        sampler_.emplace(*dispatcher_, *pilot_, options_.seed, bound, options_.progress);
      }
      strategy_ = sampler_->prepare(std::get<SampleRequest>(question_));
    }
  }

  /// Without rivals there is no refinement, so that the count does not depend on what listing
  /// costs.
  RefinementLimit refinement_for(const Guarantee& guarantee) {
    if (!has_rivals_) return {};
    return [this, guarantee](double work_each) {
      // The race is won, so the rivals get no more turns for this.
      workers_.front().take_turns_by(nullptr);
      return solutions_worth_finding(guarantee, work_each);
    };
  }

  /// Once the pilot estimate has ended, the formula and support to hash are frozen.
  void run_pilot() {
    options_.progress("surveying", 0, 0);
    const auto report = [&](std::size_t level, std::uint64_t found) { tell_bounds(level, found); };
    const std::uint32_t attempt = pilots_begun_++;
    report(0, 0);
    pilot_ = take_pilot_estimate(workers_, options_.seed, attempt, report);
    dispatcher_.emplace(workers_, options_.remote_workers);
  }

  /// Reports what follows if the pilot estimate's cell at `level` has at least so many solutions.
  void tell_bounds(std::size_t level, std::uint64_t solutions) const {
    // The first pilot estimate takes half the risk, the next a quarter, and so on.
    const mpq_class risk =
        mpq_class(Bounds::risk * share_of_risk() * problem_.share_of_reports) >> pilots_begun_;
    const mpz_class likely(risk * mpz_class(mpz_class(solutions) << level));
    problem_.tell_bounds(
        {factor_ * solutions, factor_ * likely, mpz_class(factor_ << schedule_->support().size())});
  }

  void leave_out(const CountedComponents& components) {
    turns_.assign([this] { prepare_answer(); });
    left_out_ = components;
    factor_ = count_of(components).as_real();

    auto rest =
        std::make_shared<const Cnf>(without_components(*problem_.schedule->cnf(), components));
    const std::vector<std::uint32_t> incidence = rest->incidence();
    std::vector<Var> support = schedule_->support();
    std::erase_if(support, [&](Var var) { return incidence[var] == 0; });

    // A loaded solver keeps the components that are left out. They have solutions, so they exclude
    // none.
    std::unique_ptr<Solver> solver = workers_.front().release_solver();
    solver->rebase(rest);
    schedule_ = std::make_shared<const Schedule>(std::move(rest), std::move(support));
    make_workers(std::move(solver));
  }

  // The first worker inherits the solver, with what it has learnt.
  void make_workers(std::unique_ptr<Solver> solver) {
    workers_.clear();
    for (unsigned i = 0; i < options_.threads; ++i) {
      workers_.emplace_back(schedule_, std::exchange(solver, nullptr), options_.cells,
                            best_width());
    }
  }

  void remark_on_solvers() {
    unsigned instances = 0;
    for (Worker& worker : workers_) instances += worker.solver().loads();
    options_.remark(fmt::format("counted by hashing, with {} solver instances", instances));
  }

  const Problem& problem_;
  const Options& options_;
  bool has_rivals_;

  /// Counted by a rival, and no longer in `schedule_`.
  CountedComponents left_out_;
  mpz_class factor_ = 1;
  std::shared_ptr<const Schedule> schedule_;
  Workers workers_;
  /// Whether they may have begun tasks that were not needed.
  bool have_workers_run_ahead_ = false;

  std::uint32_t pilots_begun_ = 0;
  std::optional<PilotEstimate> pilot_;
  std::optional<Dispatcher<Worker>> dispatcher_;

  Question question_;
  bool is_ready_ = false;
  std::uint32_t counts_begun_ = 0;
  CountingPlan plan_;
  Estimate estimate_;
  std::optional<HashingSampler> sampler_;
  HashingSampler::Strategy strategy_;

  /// It is declared last, so that its job ends before anything that the job uses.
  Pausable turns_;
};

}  // namespace

std::unique_ptr<Engine> make_hashing_engine(Problem& problem, bool has_rivals) {
  return std::make_unique<HashingEngine>(problem, has_rivals);
}

}  // namespace quadrat::internal
