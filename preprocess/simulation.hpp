#pragma once

#include <optional>
#include <vector>

#include "core/bits.hpp"
#include "core/random.hpp"
#include "sat/scan/point_tester.hpp"
#include "sat/scan/schedule.hpp"

namespace quadrat::internal {

/// Random simulation tries many assignments at once by the scan. Their models show variables to be
/// independent or not fixed, with next to no solver calls.
class Simulation {
 public:
  Simulation(const Schedule& schedule, Solver& solver);

  struct ScanEstimate {
    double work_per_point;
    /// The share of points that are solutions; 0 if too few were met to tell.
    double density;
  };

  /// Tries random points, until a few solutions are met or `budget` is spent. Points that stay open
  /// go to the solver, but only while the scan itself finds nothing.
  ScanEstimate try_random_points(Work budget);

  /// Whether random points give so many solutions within the budget, and a sweep alone decides
  /// every one of them, as it does for a circuit on its inputs.
  bool sweeps_find_solutions(unsigned wanted, Work budget);

  /// A model, if one has been met.
  const std::optional<Model>& model() const { return model_; }

  /// Walks from model to model by flipping single variables of the support, for as long as that
  /// keeps showing something new and `budget` lasts.
  void explore_from(const Model& start, Work budget);

  /// Whether two models were met that agree on the rest of the support but not on `var`, so that no
  /// part of the support can define it.
  bool is_independent(Var var) const { return independent_[var]; }
  /// Whether a model was met in which `lit` is true.
  bool was_seen(Lit lit) const { return seen_[lit.index()]; }

 private:
  /// Returns how many of the variables at `positions` were shown independent.
  unsigned try_flips(std::span<const std::size_t> positions);
  void note_models();

  const Schedule& schedule_;
  PointTester tester_;
  // The support must not depend on the user's seed.
  RandomStream random_{StreamKey{}, 0};
  std::optional<Model> model_;
  Bits independent_;
  Bits seen_;
};

}  // namespace quadrat::internal
