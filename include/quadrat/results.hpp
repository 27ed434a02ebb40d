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
  struct Value {
    std::string bit_vector;
    mpz_class value;
    double share = 0;
  };

  /// For each of `variables`, the share of the solutions, or of their weight, that has it true. It
  /// is 0 or 1 only for a variable that is forced.
  std::vector<double> shares;
  /// Whether the shares are exact, but for rounding.
  bool is_exact = false;
  /// If they are not, the number of samples that they were estimated from.
  std::uint64_t samples = 0;
  /// The exact shares that are too small for a double's full precision, by their place in `shares`.
  /// That has them rounded to a subnormal double, but never to 0.
  std::map<std::size_t, mpf_class> tiny_shares = {};
  /// In rising order. Unless others were asked for, they are the projected ones, and the outputs of
  /// a circuit that is projected on its inputs.
  std::vector<int> variables = {};
  /// With `MarginalOptions::values`: each value that such a bit-vector can have. Its bits are not
  /// among `variables`.
  std::vector<Value> values = {};
  /// With `MarginalOptions::sensitivity`, for each of `variables`: how fast the count grows as
  /// weight moves from its being false to its being true.
  std::vector<mpq_class> sensitivities = {};
};

/// One member of a conflict.
struct Cause {
  /// In the words of the file or the call, as far as those are known.
  std::string text;
  std::string file = {};
  /// It is 0 for what is in no file.
  std::size_t line = 0;
  /// Of an assumption: its literal, or all that are assumed of one bit-vector.
  std::vector<int> assumptions = {};
};

/// The solutions of greatest weight, or with the best value of an objective.
struct Best {
  struct Solution {
    /// One for each projected variable, in rising order.
    std::vector<int> literals;
    /// Its exact weight, or the value of the objective.
    mpq_class value;
  };

  /// The best comes first.
  std::vector<Solution> solutions = {};
  bool is_by_weight = false;
  /// No other solution is better than the last of these. That holds unless the search is still
  /// under way.
  bool is_optimal = false;
  /// No other solution is better than this.
  mpq_class bound = 0;
  /// Weights are compared by their logarithms. So one that is left out may be above the last by
  /// this share of it.
  double rounding_error = 0;
};

struct Evaluation {
  /// For each vector of weights, the natural logarithm of the weighted count.
  std::vector<double> log_counts;
  /// The derivatives of those by the weights, in their order. They are NaN where the count is 0.
  std::vector<double> gradients;
};

/// How many combinations some solutions hold, and how many all solutions do.
struct Coverage {
  std::uint64_t covered = 0;
  std::uint64_t coverable = 0;
};

/// A smooth d-DNNF whose models are the projected solutions. Without a projection, gates or sums it
/// is a Decision-DNNF.
struct Compiled {
  std::string text;
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  bool is_satisfiable = false;
  /// The names, weights and all else that the circuit's format has no place for. `Formula::load`
  /// reads it from a file with the circuit's path and ".quadrat.json". It is there only with
  /// `CompileOptions::with_model`.
  std::string model = {};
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
  /// If they fail a test, this may show why: one literal that is true too often, or else two that
  /// are equal too often.
  std::vector<int> favoured_literals = {};
};

}  // namespace quadrat
