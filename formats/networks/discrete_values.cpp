#include "formats/networks/discrete_values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "formats/printable.hpp"

namespace quadrat::internal {

const DiscreteVariable* owner_of(const Formula& formula, Var var) {
  const auto& all = formula.discrete_variables;
  const auto found = std::ranges::upper_bound(all, var, {}, &DiscreteVariable::end);
  return found != all.end() && found->first <= var ? &*found : nullptr;
}

std::optional<Lit> indicator_of(const DiscreteVariable& variable, std::string_view value) {
  const auto found = std::ranges::find(variable.values, value);
  if (found == variable.values.end()) return std::nullopt;
  return Lit::positive(variable.first + static_cast<Var>(found - variable.values.begin()));
}

std::string unknown_value_text(const DiscreteVariable& variable, std::string_view value) {
  constexpr std::size_t most_shown = 12;
  std::vector<std::string> shown(std::min(variable.values.size(), most_shown));
  for (std::size_t place = 0; place < shown.size(); ++place)
    shown[place] = quote_name(variable.values[place]);
  const std::size_t left_out = variable.values.size() - shown.size();
  return fmt::format("the variable {} has no value {}; it has {}{}", quote_name(variable.name),
                     quote_name(value), fmt::join(shown, ", "),
                     left_out > 0 ? fmt::format(" and {} more", left_out) : "");
}

void rule_out_other_values(const Formula& formula, std::vector<Lit>& literals) {
  if (formula.discrete_variables.empty()) return;
  std::vector<Lit> others;
  const DiscreteVariable* previous = nullptr;
  for (const Lit lit : literals) {
    const DiscreteVariable* const variable =
        lit.is_positive() ? owner_of(formula, lit.var()) : nullptr;
    if (variable == nullptr || variable == previous) continue;
    previous = variable;
    for (Var var = variable->first; var < variable->end(); ++var) {
      if (!std::ranges::binary_search(literals, var, {}, &Lit::var))
        others.push_back(Lit::negative(var));
    }
  }
  const auto added = literals.insert(literals.end(), others.begin(), others.end());
  std::inplace_merge(literals.begin(), added, literals.end());
}

}  // namespace quadrat::internal
