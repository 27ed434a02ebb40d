#pragma once

#include <string>

#include "formats/formula_data.hpp"
#include "quadrat/quadrat.hpp"

// Results as lines of text. Programs are written against it: add to it, but do not change it. Only
// the explanations, which are for people, may be reworded.

namespace quadrat::internal {

inline const char* status_text(bool is_satisfiable) {
  return is_satisfiable ? "SATISFIABLE" : "UNSATISFIABLE";
}
/// A weighted count is a fraction even if it is whole.
std::string count_text(const mpq_class& number, const Formula& formula);
std::string value_text(const Best& best, const mpq_class& value);
std::string bound_text(const Best& best);
const char* verdict_text(const SampleCheck& check);

/// The Model Counting Competition's lines.
std::string count_lines(const Count& count, const Formula& formula);
/// The lines that programs written for ApproxMC look for.
std::string approxmc_lines(const Count& count);
/// The whole answer of a stopped count.
std::string bound_lines(const Bounds& bounds, const Formula& formula,
                        const CountOptions& guarantee);
/// Gives the bounds in a few words, for the progress line.
std::string brief_bounds(const Bounds& bounds, const Formula& formula);
std::string brief_best(const Best& best);
/// One line of numbers, or a line for each name.
std::string backbone_lines(std::span<const int> literals, const Formula& formula, bool has_names);
std::string conflict_lines(std::span<const Cause> causes);
std::string name_lines(std::span<const int> variables, const Formula& formula);
std::string simplified_text(const Simplified& simplified);
std::string check_lines(const SampleCheck& check);

std::string explain_count(const Count& count, const Formula& formula,
                          const CountOptions& guarantee);
/// Says what the count of a network or a fault tree means, and nothing for another formula.
std::string explain_meaning(const Formula& formula, std::span<const int> assumptions);
std::string explain_samples(const SampleQuality& quality, const Formula& formula,
                            const SampleOptions& guarantee);
std::string explain_marginals(const Marginals& marginals, const MarginalOptions& guarantee);
std::string explain_check(const SampleCheck& check, const Formula& formula,
                          std::size_t first_invalid_line);
std::string explain_coverage(const Coverage& coverage);
std::string explain_best(const Best& best, const Formula& formula);

}  // namespace quadrat::internal
