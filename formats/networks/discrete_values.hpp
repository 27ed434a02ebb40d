#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/formula.hpp"

// Between the values of discrete variables and their indicators.

namespace quadrat::internal {

/// The discrete variable that has this indicator, or null.
const DiscreteVariable* owner_of(const Formula& formula, Var var);

std::optional<Lit> indicator_of(const DiscreteVariable& variable, std::string_view value);
/// Says that the variable has no such value, and which it has.
std::string unknown_value_text(const DiscreteVariable& variable, std::string_view value);

/// Where an indicator is true, adds that the others of its variable are false, unless they have a
/// value. The literals are in rising order, before and after.
void rule_out_other_values(const Formula& formula, std::vector<Lit>& literals);

}  // namespace quadrat::internal
