#pragma once

#include <string>
#include <vector>

#include "formats/formula_data.hpp"
#include "quadrat/quadrat.hpp"

// Marginals in each form. Programs are written against it: add to it, but do not change it.

namespace quadrat::internal {

std::string marginal_lines(const Marginals& marginals, const Formula& formula, bool is_csv);
std::string marginals_json(const Marginals& marginals, const Formula& formula,
                           const MarginalOptions& guarantee);

/// One for each bit-vector that is given by its bits, because it has over `most_values` values.
std::vector<std::string> warnings_of_words_in_bits(const Marginals& marginals,
                                                   const Formula& formula, unsigned most_values);

}  // namespace quadrat::internal
