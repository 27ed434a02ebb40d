#pragma once

#include <fmt/format.h>

#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <vector>

#include "core/formula.hpp"

namespace quadrat::internal {

/// Sorted, and none twice. They may contradict each other.
using Assumptions = std::vector<Lit>;

/// Throws std::invalid_argument for a number that is no literal of the formula. Its `role` is as in
/// "is assumed".
inline std::vector<Lit> checked_literals(const std::vector<int>& numbers, const Formula& formula,
                                         std::string_view role) {
  std::vector<Lit> literals;
  for (const std::int64_t number : numbers) {
    if (number == 0 || std::abs(number) > formula.variable_count) {
      throw std::invalid_argument(fmt::format("{} {}, but the formula's variables are 1 to {}",
                                              number, role, formula.variable_count));
    }
    literals.push_back(Lit::from_dimacs(number));
  }
  return literals;
}

/// They include the top event of a fault tree.
inline Assumptions checked_assumptions(const std::vector<int>& numbers, const Formula& formula) {
  Assumptions literals = checked_literals(numbers, formula, "is assumed");
  formula.require_all_basic_events();
  if (const auto top = formula.top_event_under(literals)) literals.push_back(*top);
  normalise(literals);
  return literals;
}

/// A copy with the assumptions as clauses.
inline Formula assuming(Formula formula, const Assumptions& assumptions) {
  for (const Lit lit : assumptions) formula.clauses.add({lit});
  return formula;
}

/// The same, but without assumptions the formula is only borrowed, since a copy may be large.
inline std::shared_ptr<const Formula> share_assuming(const Formula& formula,
                                                     const Assumptions& assumptions) {
  if (assumptions.empty()) return {std::shared_ptr<void>(), &formula};
  return std::make_shared<const Formula>(assuming(formula, assumptions));
}

}  // namespace quadrat::internal
