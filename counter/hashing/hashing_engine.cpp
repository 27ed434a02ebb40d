#include "counter/hashing/hashing_engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "core/as_long.hpp"
#include "core/closeness.hpp"
#include "core/parallel/pausable.hpp"
#include "counter/hashing/approximate_counter.hpp"
#include "counter/hashing/weight_encoding.hpp"
#include "hashing/pilot_estimate.hpp"
#include "sampler/hashing_sampler.hpp"

namespace quadrat::internal {
namespace {

/// How far rounded weights may move the answer. Samples undo the rounding, so for them it only sets
/// the cost.
mpq_class rounding_allowed(const Question& question) {
  constexpr unsigned parts = 16;
  const auto* request = std::get_if<CountRequest>(&question);
  return mpq_class(std::min(request != nullptr ? request->guarantee.epsilon : 1.0, 1.0)) / parts;
}

class HashingEngine final : public Engine {
 public:
  HashingEngine(Problem& problem, bool has_rivals)
      : problem_(problem),
        options_(problem.options),
        has_rivals_(has_rivals),
        seed_(options_.seed),
        rest_(problem.schedule),
        solver_(std::move(problem.solver)),
        rejections_({seed_, Purpose::weight_rejection}, 0),
        turns_(has_rivals && options_.threads > 1) {}

  void pose(const Question& question) override {
    question_ = question;
    if (encoding_ && encoding_->distortion() > 1 + rounding_allowed(question)) {
      // A new sampler numbers its streams from the start.
      seed_ = RandomStream({seed_, Purpose::finer_weights}, 0).word();
      start_afresh();
    }
    const auto* request = std::get_if<SampleRequest>(&question);
    is_ready_ = request != nullptr && sampler_ && sampler_->is_prepared_for(*request);
    // A paused pilot estimate serves any question.
    if (!is_ready_ && !turns_.is_paused()) turns_.assign([this] { prepare_answer(); });
  }

  void withdraw() override {
    if (pilot_ || turns_.runs_ahead()) abandon_job();
  }

  void work(Work turn) override {
    if (sits_out()) return;
    if (has_rivals_) {
      is_ready_ = turns_.run_for(turn);
    } else {
      prepare_answer();
      is_ready_ = true;
    }
  }

  Forecast forecast() const override {
    if (!pilot_ || sits_out()) return {Stage::exploring};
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
    if (pilots_begun_ == 0 || 8 * rest < 7 * rest_->cnf()->size()) leave_out(components);
  }

  Count count() override {
    remark_on_solvers();
    mpz_class lower = estimate_.count;
    mpz_class upper = estimate_.count;
    if (!estimate_.is_exact) {
      const mpq_class tolerance = 1 + mpq_class(guarantee_after_rounding().epsilon);
      lower = estimate_.count / tolerance;
      upper = std::min(mpz_class(estimate_.count * tolerance), all_points());
    }
    const mpq_class value = estimate_.count * factor_ * encoding_->unit();
    const bool is_exact = value == 0 || (estimate_.is_exact && encoding_->distortion() == 1);
    return {value, is_exact, is_satisfiable_, least_weight_of(lower), most_weight_of(upper)};
  }

  SamplingMethod sample(std::uint64_t samples, const ModelSink& sink) override {
    if (is_satisfiable_ && pilot_->has_no_solution()) throw weightless_solutions();
    have_workers_run_ahead_ = problem_.options.worker_count() > 1;
    // Trials are never paused: they run outside the turns.
    workers_.front().take_turns_by(nullptr);
    const bool is_as_drawn = left_out_.empty() && !has_helpers();
    const ModelSink hand_over = [&](std::span<const Model> drawn) {
      std::vector<Model> finished;
      if (!is_as_drawn) drawn = finished = finish(drawn);
      samples -= std::min<std::uint64_t>(samples, drawn.size());
      if (drawn.empty() || sink(drawn)) return true;
      samples = 0;
      return false;
    };
    do sampler_->draw(strategy_, samples, hand_over);
    while (samples > 0);
    return strategy_.method;
  }

 private:
  /// Unless the user has chosen hashing, weighted samples are exact, and so are most counts.
  bool sits_out() const {
    const auto* request = std::get_if<CountRequest>(&question_);
    return has_rivals_ &&
           (request != nullptr ? request->must_be_exact : problem_.weights != WeightKind::none);
  }

  /// What is left for the count of the formula without weights.
  Guarantee guarantee_after_rounding() const {
    Guarantee left = std::get<CountRequest>(question_).guarantee;
    if (problem_.weights == WeightKind::none) return left;
    // For a factor that the search has rounded, and for printing.
    constexpr double unused = 1e-6;
    const mpq_class tolerance = (1 + mpq_class(left.epsilon)) / encoding_->distortion();
    left.epsilon = above_zero(mpq_class(tolerance - 1).get_d() * (1 - unused));
    return left;
  }

  bool has_helpers() const { return encoding_->schedule() != rest_; }
  mpz_class all_points() const { return mpz_class(1) << encoding_->schedule()->support().size(); }
  mpq_class least_weight_of(const mpz_class& solutions) const {
    return solutions * factor_ * encoding_->unit() / encoding_->distortion();
  }
  mpq_class most_weight_of(const mpz_class& solutions) const {
    return solutions * factor_ * encoding_->unit() * encoding_->distortion();
  }

  /// Turns samples of the formula without weights into ones of the problem, which may be fewer.
  std::vector<Model> finish(std::span<const Model> drawn) {
    std::vector<Model> models;
    for (const Model& model : drawn) {
      if (encoding_->keeps(model, rejections_))
        models.emplace_back(model).resize(rest_->cnf()->variable_count);
    }
    draw_components(problem_, left_out_, models);
    return models;
  }

  /// All the work between a question and being ready.
  void prepare_answer() {
    if (!encoding_) make_workers();
    // What workers learnt from tasks that were not needed depends on timing, and must not decide
    // which engine is ready first.
    if (std::exchange(have_workers_run_ahead_, false) && has_rivals_) {
      for (Worker& worker : workers_) worker.recover();
    }
    workers_.front().take_turns_by(has_rivals_ ? &turns_ : nullptr);
    if (!pilot_) run_pilot();

    if (const auto* request = std::get_if<CountRequest>(&question_)) {
      plan_ = plan_count(guarantee_after_rounding());
      estimate_ = count_by_hashing(*dispatcher_, *pilot_, plan_,
                                   {seed_, Purpose::counting_round, counts_begun_++},
                                   options_.progress, refinement_for(request->guarantee));
      have_workers_run_ahead_ = problem_.options.worker_count() > 1 && estimate_.is_exact;
    } else {
      if (!sampler_) {
        const auto bound = std::bind_front(bound_by_hashing, std::ref(*dispatcher_),
                                           std::cref(*pilot_), options_.progress);
        sampler_.emplace(*dispatcher_, *pilot_, seed_, bound, options_.progress);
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
      workers_.front().catch_up();
      workers_.front().take_turns_by(nullptr);
      return solutions_worth_finding(guarantee, work_each);
    };
  }

  /// Once the pilot estimate has ended, the formula and support to hash are frozen.
  void run_pilot() {
    options_.progress("surveying", 0, 0);
    const auto report = [&](std::size_t level, std::uint64_t found) {
      workers_.front().catch_up();
      tell_bounds(level, found);
    };
    const std::uint32_t attempt = pilots_begun_++;
    report(0, 0);
    PilotEstimate pilot = take_pilot_estimate(workers_, seed_, attempt, report);
    workers_.front().catch_up();
    // A weight of 0 has become a clause.
    is_satisfiable_ = !pilot.has_no_solution() ||
                      (has_helpers() && Solver(rest_->cnf()).solve() == Verdict::satisfiable);
    pilot_ = std::move(pilot);
    dispatcher_.emplace(workers_, options_.remote_workers);
  }

  /// Reports what follows if the pilot estimate's cell at `level` has at least so many solutions.
  void tell_bounds(std::size_t level, std::uint64_t solutions) const {
    // The first pilot estimate takes half the risk, the next a quarter, and so on.
    const mpq_class risk =
        mpq_class(Bounds::risk * share_of_risk() * problem_.share_of_reports) >> pilots_begun_;
    const mpz_class likely(risk * mpz_class(mpz_class(as_long(solutions)) << level));
    problem_.tell_bounds({least_weight_of(as_long(solutions)), least_weight_of(likely),
                          most_weight_of(all_points())});
  }

  void leave_out(const CountedComponents& components) {
    start_afresh();
    left_out_ = components;
    factor_ = count_of(components).as_real();

    auto rest =
        std::make_shared<const Cnf>(without_components(*problem_.schedule->cnf(), components));
    const std::vector<std::uint32_t> incidence = rest->incidence();
    std::vector<Var> support = rest_->support();
    std::erase_if(support, [&](Var var) { return incidence[var] == 0; });

    // A loaded solver keeps the components that are left out. They have solutions, so they exclude
    // none.
    if (solver_) solver_->rebase(rest);
    rest_ = std::make_shared<const Schedule>(std::move(rest), std::move(support));
  }

  void abandon_job() {
    const bool was_paused = turns_.is_paused();
    turns_.abandon();
    have_workers_run_ahead_ |= was_paused && (pilot_ || turns_.runs_ahead());
  }

  void start_afresh() {
    abandon_job();
    turns_.assign([this] { prepare_answer(); });
    sampler_.reset();
    dispatcher_.reset();
    pilot_.reset();
    if (encoding_ && !has_helpers()) solver_ = workers_.front().release_solver();
    workers_.clear();
    encoding_.reset();
  }

  void make_workers() {
    encoding_.emplace(rest_, problem_.reduction, rounding_allowed(question_));
    // The first worker inherits the solver, with what it has learnt, unless that lacks the helpers.
    if (has_helpers()) solver_.reset();
    for (unsigned i = 0; i < options_.threads; ++i)
      workers_.emplace_back(encoding_->schedule(), std::move(solver_), options_.cells,
                            best_width());
  }

  void remark_on_solvers() {
    unsigned instances = 0;
    for (Worker& worker : workers_) instances += worker.solver().loads();
    options_.remark(fmt::format("counted by hashing, with {} solver instances", instances));
  }

  const Problem& problem_;
  const Options& options_;
  bool has_rivals_;
  std::uint64_t seed_;

  /// Counted by a rival, and no longer in `rest_`.
  CountedComponents left_out_;
  mpz_class factor_ = 1;
  std::shared_ptr<const Schedule> rest_;
  /// Until a worker takes it.
  std::unique_ptr<Solver> solver_;
  std::optional<WeightEncoding> encoding_;
  Workers workers_;
  /// Whether they may have begun tasks that were not needed.
  bool have_workers_run_ahead_ = false;

  std::uint32_t pilots_begun_ = 0;
  std::optional<PilotEstimate> pilot_;
  bool is_satisfiable_ = false;
  std::optional<Dispatcher<Worker>> dispatcher_;

  Question question_;
  bool is_ready_ = false;
  std::uint32_t counts_begun_ = 0;
  CountingPlan plan_;
  Estimate estimate_;
  std::optional<HashingSampler> sampler_;
  HashingSampler::Strategy strategy_;
  RandomStream rejections_;

  /// It is declared last, so that its job ends before anything that the job uses.
  Pausable turns_;
};

}  // namespace

double hashing_claim(const Problem& problem) {
  // It pays dearly for a smaller delta.
  constexpr double without_weights = 7;
  // Beyond this it seldom wins, and slows the engines that do.
  constexpr double most_density_lost = 12;
  const double lost = density_lost_to_weights(problem.reduction);
  if (lost == 0) return without_weights;
  return lost <= most_density_lost ? 1 : 0;
}

std::unique_ptr<Engine> make_hashing_engine(Problem& problem, bool has_rivals) {
  return std::make_unique<HashingEngine>(problem, has_rivals);
}

}  // namespace quadrat::internal
