#include "portfolio/pipeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

#include "core/rounding.hpp"
#include "counter/joined_circuit.hpp"
#include "counter/search/scaled_integer.hpp"
#include "portfolio/best_bounds.hpp"
#include "portfolio/early_search.hpp"
#include "portfolio/engines.hpp"
#include "portfolio/scheduler.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

mpq_class all_points(std::size_t variables) { return mpz_class(mpz_class(1) << variables); }

/// Of all values of the projection, where no table has weights.
mpq_class weight_of_all_points(const Formula& formula) {
  if (!formula.weights) return all_points(formula.projected_count());
  Product<mpq_class> total;
  for (Var place = 0; place < formula.projected_count(); ++place) {
    const ComplexWeights weight = formula.weights->complex_of(formula.projected_variable(place));
    total.multiply_by(weight.positive.real + weight.negative.real);
  }
  return total.value();
}

/// Of all values of the support, in whole weights.
mpq_class weight_of_all_points(const Reduction& reduction) {
  Product<mpz_class> weighted;
  std::size_t others = 0;
  for (const Var var : reduction.support()) {
    if (reduction.role(var) == Role::weighted) {
      const WholeWeight weight = as_real(reduction.weights().at(reduction.original(var)));
      weighted.multiply_by(weight.positive + weight.negative);
    } else {
      ++others;
    }
  }
  return weighted.value() * all_points(others);
}

/// In whole weights, or 0 if no solution is known.
mpq_class weight_of_known_solution(const Reduction& reduction) {
  const std::optional<Model> model = reduction.known_model();
  if (!model) return 0;
  Product<mpz_class> weight;
  for (const Var var : reduction.support()) {
    if (reduction.role(var) != Role::weighted) continue;
    weight.multiply_by(
        reduction.weights().at(reduction.original(var)).of(Lit::of(var, (*model)[var])).as_real());
  }
  return weight.value();
}

mpq_class above_rounding(const mpq_class& number) {
  return number + number * mpq_class(2 * ScaledInteger::most_error);
}

/// For a count that may have a factor that the search has rounded.
Count after_rounding(Count count) {
  if (count.is_exact && count.value > 0)
    return rounded_count(count.value, ScaledInteger::most_error);
  if (count.rounding_error == 0) count.upper = above_rounding(count.upper);
  return count;
}

/// More workers give another support. The threads must not change one that is the answer, nor what
/// hashing finds alone. One thread is left to the search.
unsigned padoa_workers(const Formula& formula, const Options& options, Effort effort) {
  if (effort != Effort::enough || options.engine == EngineChoice::hashing) return 1;
  constexpr std::size_t bytes_per_literal = 500;
  constexpr std::size_t small_formula = 20'000;
  const std::size_t literals = formula.size_as_clauses() + small_formula;
  return static_cast<unsigned>(std::clamp<std::size_t>(
      options.cache_bytes / bytes_per_literal / literals, 1, std::max(options.threads, 2U) - 1));
}

}  // namespace

/// Everything that rests on one preprocessing.
struct Pipeline::Prepared {
  Prepared(Options terms, const Formula& formula, Effort effort_taken, Preprocessed result)
      : options(std::move(terms)),
        effort(effort_taken),
        is_left_to_the_scan(result.is_left_to_the_scan),
        reduction(std::move(result.reduction)),
        problem{options,
                reduction,
                options.keeps_projection ? WeightKind::none : weight_kind(formula),
                std::move(result.schedule),
                std::move(result.solver),
                [this](const Bounds& found) { bounds.note(found); }} {}

  /// The first question decides which engines there are.
  Scheduler& scheduler(const Formula& formula, const Question& question) {
    if (!race) {
      problem.may_branch_on_hidden = !options.keeps_projection ||
                                     formula.projected_count() < formula.variable_count ||
                                     !formula.gates.empty();
      problem.is_feature_model = formula.features.has_value();
      const Scheduler::Literals literals{formula.clauses.literals().size(), reduction.cnf().size()};
      race.emplace(make_engines(problem, question),
                   is_left_to_the_scan ? Scheduler::Literals() : literals,
                   problem.options.worker_count(), problem.options.progress);
    }
    return *race;
  }

  Options options;
  Effort effort;
  bool is_left_to_the_scan;
  Reduction reduction;
  BestBounds bounds;
  Problem problem;
  std::optional<SampleDecoder> decoder;
  std::optional<Scheduler> race;
};

Pipeline::Pipeline(std::shared_ptr<const Formula> formula, Options options, Inprocessing::Pace pace)
    : formula_(std::move(formula)),
      options_(std::move(options)),
      phases_(options_.progress),
      inprocessing_(pace, phases_, options_.threads > 1 && !options_.keeps_projection) {
  options_.progress = std::bind_front(&Phases::tell, &phases_);
}

Pipeline::~Pipeline() = default;

Pipeline::Prepared& Pipeline::prepared(Effort effort) {
  if (prepared_) return *prepared_;
  // A user who chooses another method wants to see what it does, so it runs to its end.
  if (effort == Effort::enough && !options_.keeps_projection &&
      (options_.support == SupportMethod::padoa || options_.support == SupportMethod::simple)) {
    effort = Effort::full;
  }
  std::unique_ptr<Prepared> early;
  EarlySearch search(
      [&](Work turn) { return early->scheduler(*formula_, CountRequest()).solves_within(turn); },
      options_.threads > 1);
  const EarlyAttempt try_search = [&](const auto& so_far, Work tested) {
    if (!early) early = std::make_unique<Prepared>(options_, *formula_, effort, so_far());
    if (search.has_solved_after(tested)) prepared_ = std::move(early);
    return prepared_ != nullptr;
  };
  const bool may_search = effort == Effort::enough && (options_.engine == EngineChoice::automatic ||
                                                       options_.engine == EngineChoice::exact);
  Techniques techniques = Techniques::of(options_.support);
  if (options_.keeps_projection) techniques = techniques.keeping_projection();
  // Otherwise an exact engine may have to answer, and needs all the simplification that it can get.
  techniques.sweep_trial =
      effort == Effort::enough && options_.support == SupportMethod::arjun &&
      !options_.keeps_projection && !formula_->weights &&
      (options_.engine == EngineChoice::automatic || options_.engine == EngineChoice::hashing);
  techniques.workers = padoa_workers(*formula_, options_, effort);
  Preprocessed result = preprocess(*formula_, techniques, effort, options_.progress,
                                   may_search ? try_search : EarlyAttempt());
  if (!prepared_) adopt(effort, std::move(result));
  return *prepared_;
}

void Pipeline::adopt(Effort effort, Preprocessed result) {
  if (prepared_ && prepared_->race) spent_on_earlier_ += prepared_->race->spent();
  // New engines number their streams from the start, so they need a seed of their own.
  Options options = options_;
  if (generations_ > 0) {
    options.seed = RandomStream({options.seed, Purpose::deeper_problem}, generations_).word();
  }
  prepared_ = std::make_unique<Prepared>(std::move(options), *formula_, effort, std::move(result));
  prepared_->problem.share_of_reports = std::exp2(-static_cast<double>(++generations_));
  prepared_->problem.may_round = may_round_;
  const Reduction& reduction = prepared_->reduction;
  options_.remark(
      fmt::format("preprocessed to {} support variables, {} free variables and {} clauses",
                  prepared_->problem.schedule->support().size(), reduction.free_variable_count(),
                  reduction.cnf().clauses.size()));
}

void Pipeline::discard_engines() {
  inprocessing_.withdraw();
  prepared_.reset();
}

Bounds Pipeline::bounds_before_preprocessing() const {
  return {0, 0, formula_->multiplier * weight_of_all_points(*formula_)};
}

void Pipeline::settle_rounding(const CountRequest& request) {
  // Counts without weights are short, and stay exact.
  const bool may_round = request.may_be_rounded && formula_->weights;
  if (may_round_ && !may_round) prepared_.reset();
  if (prepared_ && prepared_->race) return;
  may_round_ = may_round;
  if (prepared_) prepared_->problem.may_round = may_round;
}

auto Pipeline::answer(auto question) {
  std::optional<Preprocessed> smaller;
  const Scheduler::Interlude inprocess_if_due = [&](double length, bool is_open) {
    if (after_round_) after_round_(length);
    // That would hide the effect of a method that the user has chosen.
    if (!is_open || options_.support != SupportMethod::arjun) return false;
    smaller = inprocessing_.after_round(length, prepared_->reduction);
    return smaller.has_value();
  };
  while (true) {
    auto result = question(prepared(Effort::enough), inprocess_if_due);
    if (!smaller) {
      inprocessing_.withdraw();
      return result;
    }
    adopt(Effort::enough, *std::exchange(smaller, std::nullopt));
  }
}

double Pipeline::spent() const {
  if (!prepared_) return 0;
  constexpr double preprocessing_per_literal = 500;
  return preprocessing_per_literal * static_cast<double>(formula_->clauses.literals().size()) +
         spent_on_earlier_ + (prepared_->race ? prepared_->race->spent() : 0);
}

Reduction Pipeline::reduced(Effort effort) {
  if (prepared(effort).effort >= effort) return prepared_->reduction;
  // Counts and samples stay on the support they began with, so that their streams run on.
  return preprocess(*formula_, Techniques::of(options_.support), effort, options_.progress)
      .reduction;
}

std::vector<Var> Pipeline::support(bool minimal) {
  const Reduction reduction = reduced(minimal ? Effort::minimal : Effort::full);
  std::vector<Var> support = reduction.independent_support();
  if (!formula_->weights || reduction.is_refuted()) return support;
  std::vector<Var> kept = formula_->projected_variables();
  // A table weighs all of its variables.
  if (formula_->has_weighted_tables()) return kept;
  std::erase_if(kept, [&](Var var) {
    return formula_->weights->is_neutral(var) && !std::ranges::binary_search(support, var);
  });
  return kept;
}

SimplifiedFormula Pipeline::simplify() {
  Reduction reduction = reduced(Effort::full);
  if (options_.support == SupportMethod::arjun) {
    options_.progress("simplifying further", 0, 0);
    constexpr Work budget = 1'000'000'000;
    reduction =
        inprocess(std::move(reduction), Techniques::of(options_.support), {budget}).reduction;
  }
  return restate(*formula_, std::move(reduction));
}

Count Pipeline::count(const Guarantee& guarantee, const std::function<void(const Bounds&)>& tell,
                      bool may_estimate) {
  CountRequest request = count_request(*formula_, options_, guarantee, may_estimate);
  request.wants_bounds = tell != nullptr;
  settle_rounding(request);
  const WeightKind weights = weight_kind(*formula_);
  // It lasts as long as an engine may call on it.
  const auto best = std::make_shared<BestBounds>();
  best->listen(tell);
  if (tell && weights <= WeightKind::not_negative && !formula_->has_weighted_tables() && !prepared_)
    best->note(bounds_before_preprocessing());
  return *answer([&](Prepared& state, const auto& interlude) -> std::optional<Count> {
    const ComplexFraction scale = formula_->complex_multiplier() * state.reduction.complex_factor();
    const mpq_class& factor = scale.real;
    state.bounds.forget_estimate();
    // Also when nobody listens, since they may narrow the answer.
    if (weights <= WeightKind::not_negative) {
      const mpq_class least = weight_of_known_solution(state.reduction);
      state.bounds.note({least, least, weight_of_all_points(state.reduction)});
    }
    if (tell && weights <= WeightKind::not_negative) {
      state.bounds.listen([best, factor, may_round = may_round_](Bounds bounds) {
        if (may_round) bounds.upper = above_rounding(bounds.upper);
        if (may_round && bounds.likely_upper)
          bounds.likely_upper = above_rounding(*bounds.likely_upper);
        best->note(scaled(std::move(bounds), factor));
      });
    }
    const auto tell_estimate = [&](const Count& estimate) {
      state.bounds.note({0, 0, weight_of_all_points(state.reduction), estimate.value});
    };
    const std::optional<Count> found =
        state.scheduler(*formula_, request).count(request, interlude, tell_estimate);
    state.bounds.listen({});
    if (!found) return std::nullopt;
    if (weights == WeightKind::complex) {
      const auto [real, imaginary] = scale * ComplexFraction(found->value, found->imaginary);
      return Count{real, true, found->is_satisfiable, real, real, imaginary};
    }
    const Count count = state.bounds.narrowed(*found);
    return scaled(state.problem.has_rounded ? after_rounding(count) : count, factor);
  });
}

bool Pipeline::gets_ready_within(const Question& question, Work work) {
  if (const auto* request = std::get_if<CountRequest>(&question)) settle_rounding(*request);
  return answer([&](Prepared& state, const auto& interlude) {
    return state.scheduler(*formula_, question).gets_ready_within(question, work, interlude);
  });
}

void Pipeline::require_samples(const SampleRequest& request) const {
  if (!options_.will_sample) throw std::logic_error("this pipeline was set up only to count");
  request.guarantee.validate();
  require_an_engine(options_.engine, weight_kind(*formula_));
  formula_->require_chances();
}

SamplingMethod Pipeline::sample(const SampleRequest& request, bool full, const SampleSink& sink) {
  require_samples(request);
  const WeightKind weights = weight_kind(*formula_);
  const std::vector<Var> shown = full ? formula_->all_variables() : formula_->projected_variables();
  return *answer([&](Prepared& state, const auto& interlude) {
    if (state.reduction.is_refuted()) throw NoSolutions();
    if (weights != WeightKind::none && state.reduction.factor() == 0) throw weightless_solutions();
    const ModelSink decode = [&](std::span<const Model> models) {
      if (!state.decoder) state.decoder.emplace(*formula_, state.reduction, state.options.seed);
      return state.decoder->decode(models, shown, sink);
    };
    return state.scheduler(*formula_, request).sample(request, decode, interlude);
  });
}

std::shared_ptr<const Circuit> Pipeline::compile(CompileRequest request) {
  return answer([&](Prepared& state, const auto& interlude) -> std::shared_ptr<const Circuit> {
    Scheduler& scheduler = state.scheduler(*formula_, request);
    const double before = scheduler.spent();
    const std::optional<CountedComponents> components = scheduler.compile(request, interlude);
    if (!components) {
      // A smaller formula gets what is left.
      const auto used = static_cast<Work>(scheduler.spent() - before);
      if (request.work != unlimited) request.work -= std::min(used, request.work);
      return nullptr;
    }
    spent_on_earlier_ += scheduler.spent();
    state.race.reset();
    auto circuit = std::make_shared<const Circuit>(join_circuits(*components, projected_cnf()));
    options_.remark(
        fmt::format("compiled to {} nodes and {} edges", circuit->size(), circuit->edge_count()));
    return circuit;
  });
}

ProjectedCnf Pipeline::projected_cnf() { return {*formula_, prepared(Effort::enough).reduction}; }

}  // namespace quadrat::internal
