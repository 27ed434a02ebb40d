#pragma once

#include <string>

#include "formats/formula_data.hpp"
#include "quadrat/quadrat.hpp"

// Marginals in each form. Programs are written against it: add to it, but do not change it.

namespace quadrat::internal {

std::string marginal_lines(const Marginals& marginals, const Formula& formula, bool is_csv);
std::string marginals_json(const Marginals& marginals, const Formula& formula,
                           const MarginalOptions& guarantee);

}  // namespace quadrat::internal
