#pragma once

#include <string>

#include "formats/formula_data.hpp"
#include "quadrat/quadrat.hpp"

namespace quadrat::internal {

// The text of results. Programs are written against it: add to it, but do not change it.

/// The Model Counting Competition's lines.
std::string count_lines(const Count& count, const Formula& formula);
/// The lines that programs written for ApproxMC look for.
std::string approxmc_lines(const Count& count);
std::string count_json(const Count& count, const Formula& formula, const CountOptions& guarantee);

/// What follows the status of a stopped run.
std::string explain_bounds(const Bounds& bounds, const Formula& formula,
                           const CountOptions& guarantee);
/// The whole answer of a stopped run.
std::string bounds_json(const Bounds& bounds, const Formula& formula);
/// The same in a few words, for the progress line.
std::string brief_bounds(const Bounds& bounds, const Formula& formula);

/// The guarantees in words.
std::string explain_count(const Count& count, const Formula& formula,
                          const CountOptions& guarantee);
std::string explain_samples(const SampleQuality& quality, const Formula& formula,
                            const SampleOptions& guarantee);

/// The members that follow the samples in their JSON object.
std::string samples_json_members(const SampleQuality& quality, const SampleOptions& guarantee);

std::string marginal_lines(const Marginals& marginals, const Formula& formula);
std::string marginals_json(const Marginals& marginals, const Formula& formula,
                           const MarginalOptions& guarantee);
std::string explain_marginals(const Marginals& marginals, const MarginalOptions& guarantee);

/// The member "names", for those of the variables that have one.
std::string names_json(std::span<const int> variables, const Formula& formula);
/// The same as lines of a DIMACS file.
std::string name_lines(std::span<const int> variables, const Formula& formula);

std::string simplified_text(const Simplified& simplified);
std::string simplified_json(const Simplified& simplified);

}  // namespace quadrat::internal
