#pragma once

// Between the public Formula and what the readers and writers work on.

#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/formula.hpp"
#include "formats/networks/table_builder.hpp"
#include "quadrat/formula.hpp"

namespace quadrat {

struct Formula::Data {
  internal::Formula formula;
  std::vector<std::string> warnings;
  std::optional<internal::TableBuilder> lazy_builder = {};

  internal::TableBuilder& builder() {
    return lazy_builder ? *lazy_builder : lazy_builder.emplace(formula);
  }
};

namespace internal {

struct FormulaAccess {
  static quadrat::Formula wrap(Formula formula, std::vector<std::string> warnings = {}) {
    quadrat::Formula wrapped;
    wrapped.data() = {std::move(formula), std::move(warnings)};
    return wrapped;
  }
  static const Formula& contents(const quadrat::Formula& wrapped) { return wrapped.data().formula; }
  /// These stay where they are when the formula is changed, even if it was empty.
  static Formula& lasting_contents(quadrat::Formula& wrapped) { return wrapped.data().formula; }
};

/// Gives the user's numbers, which begin at 1.
inline std::vector<int> numbers_of(std::span<const Var> variables) {
  std::vector<int> numbers;
  numbers.reserve(variables.size());
  for (const Var var : variables) numbers.push_back(static_cast<int>(var) + 1);
  return numbers;
}

}  // namespace internal
}  // namespace quadrat
