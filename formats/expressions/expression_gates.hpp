#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "core/formula.hpp"
#include "formats/expressions/expression.hpp"
#include "formats/names.hpp"

namespace quadrat::internal {

/// Where in a feature model an expression stands.
struct NameScope {
  /// Gives the formula's name for one of the expression's.
  std::function<std::string(const std::string&)> full_name = std::identity();
  /// The feature whose subtree an aggregate covers unless it names another, or else nothing for the
  /// whole model.
  std::string root = {};

  /// The name by which a step speaks of a feature, or null.
  const std::string* feature_in(const Expression::Step& step) const;
};

// These throw std::invalid_argument, and then leave the solutions as they were.

/// Adds gates to the formula, and returns the literal that says whether the expression holds.
Lit gates_of(const Expression& expression, Formula& formula, const NameIndex& names,
             const NameScope& scope = {});

/// Adds a constraint that the user has typed.
void require_expression(std::string_view text, Formula& formula);

/// Reads an objective that the user has typed: a sum, or the name of an attribute for its total.
LinearForm linear_form_of(std::string_view text, Formula& formula);

}  // namespace quadrat::internal
