#include "portfolio/table_pipeline.hpp"

#include <algorithm>
#include <utility>

#include "counter/envelope/envelope_engine.hpp"
#include "counter/tables/tables_engine.hpp"
#include "portfolio/clause_engine.hpp"
#include "portfolio/engines.hpp"

namespace quadrat::internal {
namespace {

// For samples, and for a count of which an estimate will do.
constexpr double patience_otherwise = 6e9;
// Where it cannot be raced, and without weights, the clauses are often far quicker.
constexpr double patience_before_clauses = 1e9;

bool has_hidden_variables(const Formula& formula) {
  return formula.projected_count() + formula.summed_outside_projection().size() <
         formula.variable_count;
}

}  // namespace

TablePipeline::TablePipeline(std::shared_ptr<const Formula> formula, Options options)
    : Pipeline(std::move(formula), std::move(options)),
      suits_envelope_(weight_kind(this->formula()) == WeightKind::not_negative &&
                      !has_hidden_variables(this->formula())) {}

std::vector<std::unique_ptr<Engine>> TablePipeline::make_engines() {
  using enum EngineChoice;
  const EngineChoice choice = options().engine;
  const bool has_rivals = choice == automatic || choice == exact;
  std::function<void(const Bounds&)> tell = std::bind_front(&BestBounds::note, &bounds_);
  if (weight_kind(formula()) > WeightKind::not_negative) tell = nullptr;
  const auto make_graph = [this] { return factor_graph_of(formula(), Barren::leave_out); };

  std::vector<std::unique_ptr<Engine>> engines;
  if (choice != envelope) {
    engines.push_back(make_tables_engine(
        {options(), make_graph, !formula().weights, 0, [this] { return patience_; }, tell},
        has_rivals));
  }
  if (suits_envelope_ && (choice == automatic || choice == envelope)) {
    engines.push_back(make_table_envelope(formula(), options(), tell, has_rivals));
    engines.back()->set_share_of_risk(1);
  }
  if (suits_envelope_ && has_rivals) engines.push_back(make_clause_engine(formula(), options()));
  return engines;
}

Scheduler* TablePipeline::race_for(const Question& question) {
  options().progress("ordering the tables", 0, 0);
  if (!race_)
    race_.emplace(make_engines(), Scheduler::Literals(), options().worker_count(),
                  options().progress);
  if (suits_envelope_ || options().engine == EngineChoice::tables) return &*race_;
  patience_ = patience_before_clauses;
  return race_->gets_ready_within(question, 0) ? &*race_ : nullptr;
}

Count TablePipeline::count(const Guarantee& guarantee,
                           const std::function<void(const Bounds&)>& tell, bool may_estimate) {
  CountRequest request = count_request(formula(), options(), guarantee, may_estimate);
  request.wants_bounds = tell != nullptr;
  patience_ = may_estimate || !request.may_be_rounded ? patience_otherwise : patience_for_certainty;
  Scheduler* const race = race_for(request);
  if (race == nullptr) return Pipeline::count(guarantee, tell, may_estimate);

  bounds_.forget_estimate();
  const mpq_class& multiplier = formula().multiplier;
  if (tell)
    bounds_.listen([tell, multiplier](const Bounds& bounds) { tell(scaled(bounds, multiplier)); });
  const Count found = *race->count(request);
  bounds_.listen({});
  return scaled(bounds_.narrowed(found), multiplier);
}

SamplingMethod TablePipeline::sample(const SampleRequest& request, bool full,
                                     const SampleSink& sink) {
  require_samples(request);
  patience_ = patience_otherwise;
  Scheduler* const race = race_for(request);
  if (race == nullptr) return Pipeline::sample(request, full, sink);

  const std::vector<Var> shown = full ? formula().all_variables() : formula().projected_variables();
  std::vector<Lit> sample(shown.size());
  return *race->sample(request, [&](std::span<const Model> models) {
    return std::ranges::all_of(models, [&](const Model& model) {
      std::ranges::transform(shown, sample.begin(),
                             [&](Var var) { return Lit::of(var, model[var]); });
      return sink(sample);
    });
  });
}

double TablePipeline::spent() const { return Pipeline::spent() + (race_ ? race_->spent() : 0); }

bool suits_table_pipeline(const Formula& formula, EngineChoice engine) {
  const bool needs_clauses =
      engine == EngineChoice::hashing ||
      (engine == EngineChoice::envelope && (!formula.weights || has_hidden_variables(formula)));
  return formula.has_tables() && !needs_clauses && suits_factor_graph(formula);
}

}  // namespace quadrat::internal
