#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "quadrat/formula.hpp"

namespace quadrat {

/// What holds for the projected part of one call's samples, beyond its epsilon and delta.
struct SampleQuality {
  /// Exactly uniform, or with weights in exact proportion to them.
  bool is_exact = false;
  bool is_independent = false;
};

struct Marginals {
  /// For each projected variable in rising order, the share of the solutions, or of their weight,
  /// that has it true.
  std::vector<double> shares;
  /// Then they are only rounded, and are 0 or 1 only for a variable that is fixed.
  bool is_exact = false;
  /// From which they were estimated otherwise.
  std::uint64_t samples = 0;
  /// The exact shares that are too small for a double's full precision, by their place in `shares`.
  /// That has them rounded to a subnormal double, but never to 0.
  std::map<std::size_t, mpf_class> tiny_shares = {};
  /// The outputs of a circuit that is projected on its inputs. Their shares follow the inputs'.
  std::vector<int> outputs = {};
};

/// A smooth d-DNNF whose models are the projected solutions. Without a projection, gates or sums it
/// is a Decision-DNNF.
struct Compiled {
  std::string text;
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  bool is_satisfiable = false;
};

/// A smaller formula with the same count.
struct Simplified {
  Formula formula;
  /// For its variables 1, 2, ..., the original's variable, or 0 for one that was added.
  std::vector<int> original;
  /// The original's projected variables that were factored out as unconstrained, in rising order.
  std::vector<int> free_variables;
};

/// Whether samples are solutions, and look uniform or in proportion to their weights.
struct SampleCheck {
  /// Fair, independent samples fail with about this chance.
  static constexpr double significance = 0.001;

  struct Test {
    std::string name;
    double p_value = 1;
  };

  /// All are solutions and no test found a bias, which does not prove that there is none.
  bool passed = false;
  std::uint64_t samples = 0;
  /// How many extend to no model or weigh 0, and the place of the first, from 0.
  std::uint64_t invalid = 0;
  std::optional<std::uint64_t> first_invalid;
  /// None if a sample is invalid.
  std::vector<Test> tests;
  /// The tests compare with all solutions, or else with so many samples of Quadrat's own.
  std::optional<std::uint64_t> solutions;
  std::uint64_t reference_samples = 0;
  /// With `CheckOptions::coverage` and no invalid sample: how many combinations of literals the
  /// samples hold, and how many all solutions do.
  std::uint64_t covered = 0;
  std::uint64_t coverable = 0;
};

}  // namespace quadrat
