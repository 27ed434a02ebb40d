#include "queries/shown_marginals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "circuit/shares.hpp"
#include "core/gates/gate_clauses.hpp"
#include "queries/backbone.hpp"
#include "queries/output_shares.hpp"
#include "queries/word_values.hpp"

namespace quadrat::internal {
namespace {

/// An estimate of 0 or 1 stays only if that is proved: "Marginals" in docs/guarantees.md.
void keep_extremes_for_forced(Marginals& found, std::span<const Var> variables,
                              Workspace& workspace, const Assumptions& assumptions) {
  // Some ten seconds.
  constexpr Work budget = 10'000'000'000;
  const auto is_extreme = [&](std::size_t place) {
    return found.shares[place] == 0 || found.shares[place] == 1;
  };
  std::vector<Var> doubtful;
  for (std::size_t place = 0; !found.is_exact && place < variables.size(); ++place) {
    if (is_extreme(place)) doubtful.push_back(variables[place]);
  }
  if (doubtful.empty()) return;
  const std::vector<Lit> forced = workspace.backbone(assumptions, doubtful, budget);
  const double half_a_sample = 0.5 / static_cast<double>(found.samples);
  for (std::size_t place = 0; place < variables.size(); ++place) {
    if (!is_extreme(place) || std::ranges::binary_search(forced, variables[place], {}, &Lit::var))
      continue;
    found.shares[place] = found.shares[place] == 0 ? half_a_sample : 1 - half_a_sample;
  }
}

/// Of variables in rising order, all of which are usually shown.
Marginals shares_of(std::span<const Var> variables, Workspace& workspace,
                    const Assumptions& assumptions, const Guarantee& guarantee) {
  const Formula& formula = workspace.formula();
  const bool has_outputs = !variables.empty() && !formula.is_projected(variables.back());
  Marginals found = shares_among(workspace.marginals(assumptions, guarantee, has_outputs),
                                 usually_shown(formula), variables);
  keep_extremes_for_forced(found, variables, workspace, assumptions);
  return found;
}

/// Any other variable could be true and false in one projected solution, and so has no share.
void project_on_too(std::span<const Var> hidden, Formula& formula) {
  const std::vector<Var> summed = formula.summed_outside_projection();
  const bool are_gates_determined =
      !formula.gates.empty() && with_gates_as_clauses(formula).is_defined_by_projection;
  for (const Var var : hidden) {
    if (!std::ranges::binary_search(summed, var) &&
        !(are_gates_determined && formula.gates.definitions().contains(var))) {
      const std::string name =
          formula.names.contains(var) ? formula.names.at(var) : fmt::format("variable {}", var + 1);
      throw Unsupported(name + " is outside the projection, so it has no share of the solutions");
    }
    formula.projection->push_back(var);
    if (formula.weights) formula.weights->set(var, {1, 1});
  }
  std::ranges::sort(*formula.projection);
}

/// Answers from a copy of the formula that has further projected variables.
Marginals shares_with_additions(std::vector<Var> shown, std::span<const Var> hidden,
                                std::span<const Word> words, Workspace& workspace,
                                const Assumptions& assumptions, const MarginalRequest& request) {
  Formula formula = assuming(workspace.formula(), assumptions);
  if (!hidden.empty()) project_on_too(hidden, formula);
  const Var first_indicator = formula.variable_count;
  const std::vector<ValuedWord> valued = add_value_indicators(formula, words, request.most_values);
  for (const ValuedWord& each : valued)
    std::erase_if(shown, [&](Var var) {
      return var >= each.word.first && var < each.word.first + each.word.width;
    });
  std::vector<Var> all = shown;
  for (Var var = first_indicator; var < formula.variable_count; ++var) all.push_back(var);

  Workspace larger(formula, workspace.options_with_new_seed());
  const Marginals found = shares_of(all, larger, {}, request.guarantee);
  Marginals result = shares_among(found, all, shown);
  auto share = found.shares.begin() + std::ssize(shown);
  for (const ValuedWord& each : valued) {
    for (const mpz_class& value : each.values)
      result.values.push_back({each.word.name, value, *share++});
  }
  return result;
}

Marginals with_sensitivities(std::span<const Var> shown, Workspace& workspace,
                             const Assumptions& assumptions) {
  const Formula& formula = workspace.formula();
  if (formula.has_weighted_tables())
    throw Unsupported("a network has its probabilities in tables, so no variable has one to vary");
  if (!std::ranges::all_of(shown, [&](Var var) { return formula.is_projected(var); }))
    throw Unsupported("only a projected variable has a probability to vary");
  formula.require_chances();
  Reasoner& reasoner = workspace.reasoner(assumptions);
  Marginals found =
      shares_among(reasoner.chances(assumptions).marginals(), formula.projected_variables(), shown);
  found.sensitivities = reasoner.sensitivities(assumptions, shown);
  return found;
}

}  // namespace

std::vector<Var> usually_shown(const Formula& formula) {
  std::vector<Var> variables = formula.projected_variables();
  if (has_output_shares(formula))
    variables.insert(variables.end(), formula.outputs.begin(), formula.outputs.end());
  return variables;
}

Marginals shown_marginals(Workspace& workspace, const Assumptions& assumptions,
                          const MarginalRequest& request) {
  request.guarantee.validate();
  if (request.guarantee.epsilon >= 1)
    throw std::invalid_argument("epsilon must be below 1 for marginals");
  const Formula& formula = workspace.formula();
  if (request.wants_sensitivities) {
    if (request.most_values > 0)
      throw std::invalid_argument("the values of a bit-vector have no sensitivities");
    return with_sensitivities(request.shown.value_or(formula.projected_variables()), workspace,
                              assumptions);
  }
  const std::vector<Var> usual = usually_shown(formula);
  const std::vector<Var>& shown = request.shown ? *request.shown : usual;
  const std::vector<Word> words =
      request.most_values > 0 ? words_within(formula, shown) : std::vector<Word>();
  if (words.empty() && std::ranges::includes(usual, shown))
    return shares_of(shown, workspace, assumptions, request.guarantee);
  std::vector<Var> hidden = shown;
  std::erase_if(hidden, [&](Var var) { return formula.is_projected(var); });
  return shares_with_additions(shown, hidden, words, workspace, assumptions, request);
}

}  // namespace quadrat::internal
