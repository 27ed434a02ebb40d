#pragma once

#include <span>
#include <vector>

#include "core/bits.hpp"
#include "core/random.hpp"
#include "sat/scan/propagator.hpp"
#include "sat/scan/schedule.hpp"
#include "sat/scan/sieve.hpp"
#include "sat/solver/solver.hpp"

namespace quadrat::internal {

/// Decides which points extend to a model, a block of 512 at a time.
///
/// It tries the cheapest means first: one sweep, propagation, guessing the remaining variables.
/// A point that is still open after that goes to the solver, and only when it is asked about.
class PointTester {
 public:
  /// What `fill_at_random` costs for each variable of the support.
  static constexpr Work work_per_random_input = 12;

  PointTester(const Schedule& schedule, Solver& solver, VectorWidth width = best_width());

  /// The next block: for each variable of the support, its value in every lane.
  std::span<Lanes> block() { return block_; }
  void fill_at_random(RandomStream& random);
  /// Flips the variables at `positions` of the block, in the given lanes.
  void flip(std::span<const std::uint32_t> positions, const Lanes& lanes);
  Point point(unsigned lane) const;

  /// Examines the given lanes of the block by one sweep alone. Returns whether that settles all.
  bool sweep(const Lanes& lanes = Lanes::all());
  /// The same, by all means but the solver.
  void examine(const Lanes& lanes = Lanes::all());
  /// Lanes that are known to be solutions.
  const Lanes& solved() const { return solved_; }
  /// Lanes that may be solutions, the solved ones among them.
  Lanes candidates() const { return solved_ | open_; }
  /// The solved lanes in which `lit` is true.
  Lanes solved_with(Lit lit) const { return solved_ & propagator_[lit]; }

  /// Settles one of the examined lanes.
  Verdict decide(unsigned lane, Work budget = unlimited);
  /// A model for the lane that `decide` has just found satisfiable.
  Model model(unsigned lane) const;

  /// Guesses will follow this model.
  void guide_by(Model model) { guide_ = std::move(model); }

  Sieve make_sieve() const { return {schedule_, width_}; }

  /// Includes the solver's share.
  Work work() const { return scanning_work() + solver_work_; }
  Work scanning_work() const { return propagator_.work() + other_work_; }
  /// For scanning that is done on its behalf.
  void charge(Work work) { other_work_ += work; }
  Work least_solver_work() const { return solver_.least_call_work(); }

 private:
  void guess_open_variables();

  const Schedule& schedule_;
  Solver& solver_;
  VectorWidth width_;
  Propagator propagator_;
  std::vector<Lanes> block_;
  Lanes solved_;
  Lanes open_;
  Model guide_;
  Work other_work_ = 0;
  Work solver_work_ = 0;
};

}  // namespace quadrat::internal
