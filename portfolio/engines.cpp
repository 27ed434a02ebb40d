#include "portfolio/engines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/rounding.hpp"
#include "counter/envelope/envelope_engine.hpp"
#include "counter/frontier/frontier_engine.hpp"
#include "counter/hashing/hashing_engine.hpp"
#include "counter/search/search_engine.hpp"
#include "counter/tables/tables_engine.hpp"
#include "counter/walk/walk_engine.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

/// The first gets a head start, and each may use the components that an earlier one has counted.
constexpr std::array portfolio{
    search_engine, frontier_engine, tables_engine, walk_engine, hashing_engine, envelope_engine,
};

}  // namespace

WeightKind weight_kind(const Formula& formula) {
  if (!formula.weights) return WeightKind::none;
  if (formula.is_complex()) return WeightKind::complex;
  const bool has_negative = formula.first_negative_weight() || formula.multiplier < 0;
  return has_negative ? WeightKind::real : WeightKind::not_negative;
}

void require_an_engine(EngineChoice choice, WeightKind weights) {
  // Among the engines of one choice, the first accepts the most general weights.
  const auto* const chosen = std::ranges::find(portfolio, choice, &EngineKind::choice);
  if (chosen == portfolio.end() || chosen->weights >= weights) return;
  throw UnsupportedWeights(fmt::format("{} cannot use {} weights, so they need another engine",
                                       chosen->name,
                                       weights == WeightKind::complex ? "complex" : "negative"));
}

CountRequest count_request(const Formula& formula, const Options& options,
                           const Guarantee& guarantee, bool may_estimate) {
  guarantee.validate();
  const WeightKind weights = weight_kind(formula);
  require_an_engine(options.engine, weights);
  // People expect these to be counted exactly, and most can be.
  const double patience = formula.features ? 2.5e9 : formula.gates.empty() ? 0 : 5e8;
  may_estimate |= formula.has_weighted_tables();
  return {guarantee, weights != WeightKind::none && !may_estimate,
          may_estimate && weights <= WeightKind::not_negative &&
              options.engine != EngineChoice::exact && guarantee.epsilon >= 2 * most_rounding_error,
          false, may_estimate ? 0 : patience};
}

std::vector<std::unique_ptr<Engine>> make_engines(Problem& problem, const Question& question) {
  std::vector<EngineKind> kinds(portfolio.begin(), portfolio.end());
  std::erase_if(kinds, [&](const EngineKind& kind) {
    return !kind.accepts(question) ||
           std::ranges::count(problem.options.engines_left_out, kind.choice) > 0;
  });
  const EngineChoice choice = problem.options.engine;
  const auto is_chosen = [&](const EngineKind& kind) {
    return kind.choice == choice ||
           (choice == EngineChoice::exact && kind.claim_to_risk == nullptr);
  };
  if (std::ranges::any_of(kinds, is_chosen)) std::erase_if(kinds, std::not_fn(is_chosen));
  std::erase_if(kinds, [&](const EngineKind& kind) { return kind.weights < problem.weights; });
  const auto claim_of = [&, is_race = kinds.size() > 1](const EngineKind& kind) {
    if (kind.claim_to_risk == nullptr) return 0.0;
    return is_race ? kind.claim_to_risk(problem) : 1.0;
  };
  std::erase_if(kinds, [&](const EngineKind& kind) {
    return kind.claim_to_risk != nullptr && claim_of(kind) == 0;
  });

  double claims = 0;
  for (const EngineKind& kind : kinds) claims += claim_of(kind);
  std::vector<std::unique_ptr<Engine>> engines;
  for (const EngineKind& kind : kinds) {
    engines.push_back(kind.make(problem, kinds.size() > 1));
    if (claims > 0) engines.back()->set_share_of_risk(claim_of(kind) / claims);
  }
  return engines;
}

}  // namespace quadrat::internal
