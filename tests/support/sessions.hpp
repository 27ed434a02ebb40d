#pragma once

#include <string>
#include <vector>

#include "core/dimacs_writer.hpp"
#include "quadrat/quadrat.hpp"

namespace quadrat::internal::testing {

inline quadrat::Formula published(const Formula& formula) {
  return quadrat::Formula::parse(to_dimacs(formula));
}

/// Notes each phase as it begins.
inline Progress noting_in(std::vector<std::string>& phases) {
  return [&phases](std::string_view phase, std::uint64_t, std::uint64_t) {
    if (phases.empty() || phases.back() != phase) phases.emplace_back(phase);
  };
}

/// Its solutions are too many to list and too sparse for rejection, so sampling must count them.
/// Each block of eight variables has at most one that is true.
inline quadrat::Formula sparse_formula(int blocks = 8) {
  quadrat::Formula formula;
  for (int first = 1; first < 8 * blocks; first += 8) {
    for (int a = first; a < first + 8; ++a) {
      for (int b = first; b < a; ++b) formula.add_clause({-a, -b});
    }
  }
  return formula;
}

}  // namespace quadrat::internal::testing
