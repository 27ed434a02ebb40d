#include "counter/envelope/envelope_engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "core/closeness.hpp"
#include "core/parallel/pausable.hpp"
#include "counter/envelope/envelope_bounds.hpp"
#include "counter/envelope/envelope_counter.hpp"
#include "counter/envelope/envelope_pace.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

/// The work that it spends on a closer estimate than the guarantee asks for.
constexpr Work spare_work = 100'000'000;
/// After so many hits it trusts its forecast of what further ones cost.
constexpr std::uint64_t hits_to_forecast = 6;

bool has_model(const Cnf& cnf) {
  return Solver({std::shared_ptr<void>(), &cnf}).solve() == Verdict::satisfiable;
}

class EnvelopeEngine final : public Engine {
 public:
  EnvelopeEngine(EnvelopeJob job, bool has_rivals)
      : job_(std::move(job)),
        options_(job_.options),
        has_rivals_(has_rivals),
        clock_({options_.seed, Purpose::envelope_clock}, 0),
        risk_left_(job_.share_of_reports) {}

  void pose(const Question& question) override {
    question_ = question;
    if (only_informs()) std::get<CountRequest>(question_).guarantee.delta *= job_.share_of_reports;
    pace_.emplace(job_.size, only_informs());
    const bool samples_again = count_request() == nullptr && work_per_sample_.has_value();
    phase_ = samples_again ? Phase::ready : Phase::exploring;
    if (!samples_again) begin_job();
  }

  void withdraw() override {
    was_cut_short_ |= turns_.is_paused();
    turns_.abandon();
  }

  void work(Work turn) override {
    if (!has_rivals_) return prepare_answer();
    const Work left = pace_->take(turn);
    if (left > 0 && has_room_) turns_.run_for(left);
  }

  Forecast forecast() const override {
    if (phase_ == Phase::ready) {
      return {Stage::ready, work_per_sample_.value_or(0) / options_.worker_count()};
    }
    if (!turns_.is_paused() || !pace_->is_on_course()) return {Stage::exploring};
    return {.stage = Stage::on_course, .work = pace_->expected()};
  }

  bool is_committed() const override { return phase_ != Phase::exploring && !only_informs(); }

  void keep_within(std::size_t bytes) override {
    constexpr std::size_t least_per_literal = 300;
    has_room_ = bytes / least_per_literal >= job_.size;
    if (sampler_) sampler_->keep_within(bytes);
  }

  void offer(const CountedComponents& components) override {
    if (phase_ != Phase::exploring || components.size() <= offered_.size()) return;
    offered_ = components;
    // The i-bound searches keep what they have found, so beginning again loses one step.
    if (turns_.is_paused() && sampler_ && best_division().own != own_components()) begin_job();
  }

  Count count() override {
    options_.remark(fmt::format("counted by the envelope, in {} part{}", own_components().size(),
                                own_components().size() == 1 ? "" : "s"));
    return tally_;
  }

  SamplingMethod sample(std::uint64_t samples, const ModelSink& sink) override {
    if (!sampler_) throw tally_.is_satisfiable ? weightless_solutions() : NoSolutions();
    // Often enough for a stream to flow, and for a stopped run to keep what it has.
    constexpr double work_at_once = 1e8;
    constexpr double most_at_once = 4096;
    while (samples > 0) {
      const double at_once =
          options_.worker_count() * std::clamp(work_at_once / work_per_hit(), 1.0, most_at_once);
      std::vector<Model> models(std::min(static_cast<std::uint64_t>(at_once), samples),
                                Model(variable_count_));
      samples -= models.size();
      sampler_->sample(own_components(), models, samples);
      job_.finish(division_.left_out, models);
      if (!sink(models)) break;
    }
    return SamplingMethod::envelope;
  }

 private:
  enum class Phase {
    exploring,
    /// Its components stay as they are, since draws that count may have begun.
    committed,
    ready,
  };

  const CountRequest* count_request() const { return std::get_if<CountRequest>(&question_); }
  bool only_informs() const {
    return has_rivals_ && count_request() != nullptr && count_request()->must_be_exact;
  }
  const Guarantee& guarantee() const { return count_request()->guarantee; }

  /// A job that fails only leaves a remark, since a rival may still answer.
  void begin_job() {
    withdraw();
    turns_.assign([this] {
      try {
        prepare_answer();
      } catch (const Unsupported& cause) {
        options_.remark(cause.what());
      } catch (const NoSolutions&) {
        options_.remark("the envelope is empty");
      }
    });
  }

  /// All the work between a question and being ready.
  void prepare_answer() {
    bounds_.reset();
    discount_ = 1;
    work_per_sample_.reset();
    if (count_request() != nullptr) require_envelope_epsilon(guarantee());
    if (sampler_ || set_up()) {
      if (std::exchange(was_cut_short_, false)) sampler_->recover();
      build_envelopes();
      if (has_rivals_ && count_request() != nullptr) wait_if_narrow();
      explore();
      phase_ = Phase::committed;
      if (count_request() != nullptr) {
        estimate();
      } else {
        wait_to_sample();
      }
      sampler_->watch({});
      sampler_->keep_within(unlimited);
    }
    if (!only_informs()) phase_ = Phase::ready;
  }

  /// Returns false if the count is 0. Draws would never show that, but a rival will.
  bool set_up() {
    const std::optional<EnvelopeProblem> whole = job_.make_problem();
    if (!whole || (!has_rivals_ && !has_model(job_.make_clauses(Weighting::keep)))) {
      tally_ = {0, true, has_model(job_.make_clauses(Weighting::drop)), 0, 0};
      return false;
    }
    variable_count_ = whole->cnf.variable_count;
    unit_ = whole->unit;
    const RejectionSettings settings{.seed = options_.seed,
                                     .threads = options_.threads,
                                     .bytes = options_.cache_bytes,
                                     .remote_workers = options_.remote_workers};
    sampler_.emplace(*whole, settings, [this](Work work) { pass_checkpoint(work); });
    return true;
  }

  void build_envelopes() {
    sampler_->watch({});
    division_ = best_division();
    if (!has_rivals_) options_.progress("building the envelope", 0, 0);
    for (const std::size_t component : own_components()) {
      if (sampler_->ensure_envelope(component)) continue;
      throw Unsupported(
          "even the envelope's smallest tables exceed the memory limit, or the range of their "
          "numbers");
    }
    // A sample's cost is judged by this many at most, or an endless stream would never begin.
    constexpr std::uint64_t most_foreseen = 1000;
    hits_needed_ = count_request() != nullptr
                       ? hits_needed(guarantee(), own_components().size())
                       : std::min(std::get<SampleRequest>(question_).samples, most_foreseen);
    // The first job takes half the risk, the next a quarter, and so on.
    bounds_.emplace(*sampler_, Bounds::risk * share_of_risk() * (risk_left_ /= 2), clock_);
    sampler_->watch(
        [this](std::size_t component, const DrawBatch& batch, const Envelope& envelope) {
          bounds_->note(component, batch, envelope);
        });
    report_bounds();
  }

  /// If the smallest tables bound the formula exactly, its treewidth is low. An exact engine will
  /// then soon have the count, which is worth waiting for.
  void wait_if_narrow() {
    constexpr Work least_wait = 300'000'000;
    constexpr Work wait_per_work = 30;
    const auto is_narrow = [&](std::size_t component) {
      const Envelope& envelope = *sampler_->search(component).envelope();
      return envelope.is_tight() && envelope.recipe().shape.i_bound <= first_i_bound;
    };
    if (!std::ranges::all_of(own_components(), is_narrow)) return;
    pace_->expect(0, false);
    turns_.save_up_for(least_wait + wait_per_work * worked_);
  }

  /// Tightens the envelopes and measures their cost, with draws that no answer rests on.
  void explore() {
    sampler_->find_first_hits(own_components(), 1, hits_needed_);
    report_bounds();
    const bool counts = count_request() != nullptr;
    sampler_->tune(own_components(),
                   counts ? hits_hoped_for(own_components().size()) : hits_needed_, spare_work);
    // After one lucky hit, many more would look cheaper than they are.
    if (hits_worth_drawing() > hits_needed_) {
      sampler_->find_first_hits(own_components(), hits_to_forecast, hits_worth_drawing());
    }
    report_bounds();
  }

  std::uint64_t hits_worth_drawing() const {
    if (count_request() == nullptr || only_informs()) return 0;
    return solutions_worth_finding(guarantee(), work_per_hit());
  }

  void estimate() {
    if (!only_informs()) options_.progress("drawing from the envelope", 0, 0);
    const auto spare = static_cast<std::uint64_t>(spare_work / work_per_hit());
    const std::uint64_t in_the_race = std::max(hits_needed_, spare);
    const std::uint64_t hits = std::max(in_the_race, hits_worth_drawing());
    // The rivals get no turns for hits that only make the estimate closer.
    discount_ = static_cast<double>(in_the_race) / static_cast<double>(hits);
    const mpz_class count =
        count_by_envelope(*sampler_, own_components(), guarantee(), hits, clock_);
    const mpq_class factor = division_.factor * unit_;
    const Bounds certain = bounds_->of(own_components());
    const mpq_class tolerance = 1 + mpq_class(guarantee().epsilon);
    tally_ = {count * factor, certain.lower == certain.upper, true,
              std::max<mpq_class>(mpz_class(count / tolerance), certain.lower) * factor,
              std::min<mpq_class>(mpz_class(count * tolerance), certain.upper) * factor};
    report_bounds(only_informs() ? std::optional(tally_.value) : std::nullopt);
    if (only_informs()) options_.remark("the envelope has an estimate; the count must be exact");
  }

  // A batch, once begun, must be finished, however soon a rival could have been ready.
  void wait_to_sample() {
    // After one lucky hit the forecast would be too low, and rivals would make way for it.
    if (has_rivals_) {
      sampler_->find_first_hits(own_components(), std::min(hits_needed_ / 4, hits_to_forecast),
                                hits_needed_);
    }
    const double work = static_cast<double>(hits_needed_) * work_per_hit();
    if (has_rivals_) turns_.save_up_for(pace_->wait_before(work / options_.worker_count()));
    work_per_sample_ = work_per_hit();
  }

  /// Samples are never paused: they are drawn outside the turns.
  void pass_checkpoint(Work work) {
    if (phase_ == Phase::ready) return;
    worked_ += work;
    if (bounds_ && worked_ > next_report_) report_bounds();
    const auto counted = static_cast<Work>(discount_ * static_cast<double>(work));
    const Work price = !has_rivals_                          ? work
                       : job_.is_favoured && !only_informs() ? counted
                                                             : pace_->price_of(counted);
    if (bounds_ && count_request() != nullptr && count_request()->wants_bounds)
      work_on_bounds(price);
    if (has_rivals_) turns_.charge(price);
  }

  /// Once the run is long, importance samples get a part of the turns' length on top.
  void work_on_bounds(Work turn) {
    constexpr Work long_run = 500'000'000;
    constexpr Work at_once = 50'000'000;
    constexpr Work turns_per_work = 8;
    turns_used_ += turn;
    if (turns_used_ < long_run + at_once) return;
    bounds_->sample_for(own_components(),
                        (std::exchange(turns_used_, long_run) - long_run) / turns_per_work);
    tell_bounds();
  }

  void report_bounds(std::optional<mpq_class> estimate = std::nullopt) {
    next_report_ = worked_ + worked_ / 16;
    const auto has_hit = [&](std::size_t component) {
      return sampler_->search(component).hits_seen() > 0;
    };
    pace_->expect(static_cast<double>(hits_needed_) * work_per_hit() / options_.worker_count(),
                  std::ranges::all_of(own_components(), has_hit));
    tell_bounds(std::move(estimate));
  }

  void tell_bounds(std::optional<mpq_class> estimate = std::nullopt) const {
    const mpq_class factor = division_.factor * unit_;
    const Bounds found = bounds_->of(own_components());
    job_.tell_bounds({found.lower * factor, found.likely_lower * factor, found.upper * factor,
                      std::move(estimate), *found.likely_upper * factor});
  }

  Division best_division() const { return sampler_->divide(offered_, variable_count_); }
  const std::vector<std::size_t>& own_components() const { return division_.own; }
  double work_per_hit() const { return sampler_->work_per_hit(own_components()); }

  EnvelopeJob job_;
  const Options& options_;
  bool has_rivals_;
  RandomStream clock_;
  double risk_left_;
  /// None before the first job, or if the count is 0.
  std::optional<RejectionSampler> sampler_;
  Var variable_count_ = 0;
  mpq_class unit_;

  CountedComponents offered_;
  Division division_;

  Question question_;
  std::uint64_t hits_needed_ = 0;
  Phase phase_ = Phase::exploring;
  /// A job was abandoned, perhaps in the middle of a draw.
  bool was_cut_short_ = false;
  bool has_room_ = true;
  Count tally_;
  std::optional<double> work_per_sample_;

  std::optional<EnvelopeBounds> bounds_;
  Work worked_ = 0;
  Work turns_used_ = 0;
  double discount_ = 1;
  Work next_report_ = 0;
  std::optional<EnvelopePace> pace_;
  /// It is declared last, so that its job ends before anything that the job uses.
  Pausable turns_;
};

}  // namespace

std::unique_ptr<Engine> make_envelope_engine(EnvelopeJob job, bool has_rivals) {
  return std::make_unique<EnvelopeEngine>(std::move(job), has_rivals);
}

std::unique_ptr<Engine> make_envelope_engine(Problem& problem, bool has_rivals) {
  if (auto engine = make_union_engine(problem, has_rivals)) return engine;
  const Reduction& reduction = problem.reduction;
  const auto make_problem = [&reduction] {
    return reduction.is_refuted() ? std::nullopt : std::optional(envelope_problem(reduction));
  };
  const auto make_clauses = [&reduction](Weighting weighting) {
    return weighting == Weighting::keep ? envelope_problem(reduction).cnf : reduction.cnf();
  };
  return make_envelope_engine(
      {problem.options, reduction.cnf().size(), make_problem, make_clauses,
       std::bind_front(draw_components, std::cref(problem)), problem.tell_bounds,
       problem.share_of_reports, problem.is_feature_model},
      has_rivals);
}

}  // namespace quadrat::internal
