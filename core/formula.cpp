#include "core/formula.hpp"

#include <fmt/format.h>

#include "quadrat/errors.hpp"

namespace quadrat::internal {

std::vector<Var> Formula::summed_outside_projection() const {
  std::vector<Var> indicators;
  if (!has_weighted_tables() || !projection) return indicators;
  std::vector<bool> is_in_table(discrete_variables.size());
  for (const Table& table : tables) {
    for (const std::uint32_t place : table.scope) is_in_table[place] = true;
  }
  for (std::size_t place = 0; place < discrete_variables.size(); ++place) {
    const DiscreteVariable& variable = discrete_variables[place];
    for (Var var = variable.first; is_in_table[place] && var < variable.end(); ++var) {
      if (!is_projected(var)) indicators.push_back(var);
    }
  }
  return indicators;
}

void Formula::require_all_basic_events() const {
  if (!fault_tree || !weights || place_of(fault_tree->first_gate) == fault_tree->first_gate) return;
  throw UnsupportedWeights(
      "a projection that leaves out basic events would drop their probabilities");
}

std::optional<Lit> Formula::top_event_under(std::span<const Lit> assumptions) const {
  if (!fault_tree) return std::nullopt;
  const auto& [first_gate, end, top_events] = *fault_tree;
  const auto is_gate = [first_gate = first_gate, end = end](Lit lit) {
    return lit.var() >= first_gate && lit.var() < end;
  };
  if (top_events.empty() || std::ranges::any_of(assumptions, is_gate)) return std::nullopt;
  if (top_events.size() == 1) return Lit::positive(top_events.front());
  const auto name = [&](Var var) {
    return names.contains(var) ? names.at(var) : std::to_string(var + 1);
  };
  throw Unsupported(
      fmt::format("the fault tree has {} top events, such as '{}' and '{}'; assume one of them, or "
                  "define only one",
                  top_events.size(), name(top_events[0]), name(top_events[1])));
}

std::vector<Lit> Formula::indicators_of(const Table& table, std::size_t index) const {
  std::vector<Lit> indicators(table.scope.size());
  for (std::size_t axis = table.scope.size(); axis-- > 0;) {
    const DiscreteVariable& variable = discrete_variables[table.scope[axis]];
    indicators[axis] = Lit::positive(variable.first + static_cast<Var>(index % variable.size()));
    index /= variable.size();
  }
  return indicators;
}

std::size_t Formula::size_as_clauses() const {
  std::size_t literals =
      clauses.literals().size() + xors.literals().size() + 3 * gates.input_count();
  for (const Table& table : tables) literals += 2 * table.entries->size() * table.scope.size();
  return literals;
}

std::optional<Var> Formula::first_negative_weight() const {
  if (!weights) return std::nullopt;
  for (const auto& [var, weight] : weights->listed) {
    if (is_projected(var) && (weight.positive < 0 || weight.negative < 0)) return var;
  }
  return std::nullopt;
}

void Formula::require_chances() const {
  if (is_complex())
    throw UnsupportedWeights("complex weights can be counted, but cannot be chances");
  if (const auto var = first_negative_weight()) {
    throw UnsupportedWeights(
        fmt::format("variable {} has a negative weight, which cannot be a chance", *var + 1));
  }
}

std::vector<Lit> Formula::ruling_out_weightless() const {
  std::vector<Lit> needed;
  if (!weights) return needed;
  for (const auto& [var, weight] : weights->listed) {
    for (const Lit lit : {Lit::positive(var), Lit::negative(var)}) {
      if (is_projected(var) && weights->is_zero(~lit)) needed.push_back(lit);
    }
  }
  return needed;
}

std::optional<std::string> Formula::warning_of_idle_weights() const {
  if (!weights) return std::nullopt;
  std::vector<Var> idle;
  for (const auto& [var, weight] : weights->listed) {
    if (!is_projected(var) && !weights->is_neutral(var)) idle.push_back(var);
  }
  if (idle.empty()) return std::nullopt;
  return fmt::format("weights outside the projection are ignored: variable {}{}", idle.front() + 1,
                     idle.size() > 1 ? fmt::format(" and {} more", idle.size() - 1) : "");
}

std::optional<Var> Formula::first_projected_without_value(std::span<const Lit> literals) const {
  auto next = literals.begin();
  for (Var place = 0; place < projected_count(); ++place) {
    const Var var = projected_variable(place);
    while (next != literals.end() && next->var() < var) ++next;
    if (next == literals.end() || next->var() != var) return var;
  }
  return std::nullopt;
}

}  // namespace quadrat::internal
