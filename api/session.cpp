#include "api/session.hpp"

#include <algorithm>
#include <utility>

#include "counter/approximate_counter.hpp"
#include "hashing/survey.hpp"

namespace quadrat {

/// Everything that rests on one choice of support.
struct Session::Prepared {
  Prepared(const Formula& formula, const Options& options, Effort effort_taken, Preprocessed result)
      : effort(effort_taken),
        reduction(std::move(result.reduction)),
        decoder(formula, reduction, options.seed) {
    // The first worker inherits the solver, with what it has learnt.
    for (unsigned i = 0; i < std::max(options.threads, 1U); ++i) {
      workers.emplace_back(result.schedule, std::exchange(result.solver, nullptr), options.cells,
                           best_width());
    }
  }

  const Survey& surveyed(const Options& options) {
    if (!survey) {
      options.progress("surveying", 0, 0);
      survey = take_survey(workers, options.seed);
    }
    return *survey;
  }

  Effort effort;
  Reduction reduction;
  SampleDecoder decoder;
  Workers workers;
  std::optional<Survey> survey;
  std::optional<HashingSampler> sampler;
};

Session::Session(Formula formula, Options options)
    : formula_(std::move(formula)), options_(std::move(options)) {}

Session::~Session() = default;

Session::Prepared& Session::prepared(Effort effort) {
  // Only the default method is a mere means. Another is asked for to see what it does.
  if (effort == Effort::enough &&
      (options_.support == SupportMethod::padoa || options_.support == SupportMethod::simple)) {
    effort = Effort::full;
  }
  if (!prepared_) {
    prepared_ = std::make_unique<Prepared>(
        formula_, options_, effort,
        preprocess(formula_, Techniques::of(options_.support), effort, options_.progress));
  }
  return *prepared_;
}

Summary Session::prepare() {
  const Prepared& state = prepared(Effort::enough);
  return {state.workers.front().support().size(), state.reduction.free_variables().size(),
          state.reduction.cnf().clauses.size()};
}

Reduction Session::reduced(Effort effort) {
  if (prepared(effort).effort >= effort) return prepared_->reduction;
  // Counts and samples stay on the support they began with, so that their streams run on.
  Preprocessed thorough =
      preprocess(formula_, Techniques::of(options_.support), effort, options_.progress);
  retired_solver_instances_ += thorough.solver->loads();
  return std::move(thorough.reduction);
}

std::vector<Var> Session::support(bool minimal) {
  return reduced(minimal ? Effort::minimal : Effort::full).independent_support();
}

Simplified Session::simplify() {
  Reduction reduction = reduced(Effort::full);
  reduction.compact();
  std::vector<Var> support = reduction.support();
  std::ranges::sort(support);

  Simplified result{{.variable_count = reduction.cnf().variable_count,
                     .clauses = reduction.cnf().clauses,
                     .xors = {},
                     .projection = std::move(support),
                     .multiplier = formula_.multiplier << reduction.free_variables().size()},
                    {},
                    reduction.free_variables()};
  std::ranges::sort(result.free_variables);
  for (Var var = 0; var < reduction.cnf().variable_count; ++var) {
    const Var original = reduction.original(var);
    result.original.push_back(original < formula_.variable_count ? std::optional(original)
                                                                 : std::nullopt);
  }
  return result;
}

Count Session::count(const Guarantee& guarantee) {
  const CountingPlan plan = plan_count(guarantee);
  Prepared& state = prepared(Effort::enough);
  const Estimate estimate =
      count_by_hashing(state.workers, state.surveyed(options_), plan,
                       {options_.seed, Purpose::counting_round}, options_.progress);

  mpz_class lower = estimate.count;
  mpz_class upper = estimate.count;
  if (!estimate.is_exact) {
    const mpq_class factor = 1 + mpq_class(guarantee.epsilon);
    lower = estimate.count / factor;
    upper = std::min<mpz_class>(mpz_class(estimate.count * factor),
                                mpz_class(1) << state.workers.front().support().size());
  }
  const mpz_class scale = formula_.multiplier << state.reduction.free_variables().size();
  return {estimate.count * scale, estimate.is_exact, estimate.count > 0, lower * scale,
          upper * scale};
}

SamplingMethod Session::sample(const SampleRequest& request, bool full, const SampleSink& sink) {
  Prepared& state = prepared(Effort::enough);
  if (!state.sampler) {
    state.sampler.emplace(state.workers, state.surveyed(options_), options_.seed,
                          options_.progress);
  }
  const std::vector<Var> shown = full ? formula_.all_variables() : formula_.projected_variables();
  return state.sampler->sample(
      request, [&](std::span<const Model> models) { state.decoder.decode(models, shown, sink); });
}

unsigned Session::solver_instances() const {
  unsigned instances = retired_solver_instances_;
  if (prepared_) {
    for (Worker& worker : prepared_->workers) instances += worker.solver().loads();
  }
  return instances;
}

}  // namespace quadrat
