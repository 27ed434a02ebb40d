#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/parallel/pausable.hpp"
#include "hashing/cell_scan.hpp"
#include "quadrat/options.hpp"
#include "sat/scan/point_tester.hpp"
#include "sat/scan/schedule.hpp"
#include "sat/solver/solver.hpp"

namespace quadrat::internal {

/// What the two ways of listing have cost lately. It steers the choice between them, which
/// cannot change what a cell holds.
struct ListingCosts {
  /// Absent until the scan has run.
  std::optional<ScanCosts> scan;
  double per_solver_call = 0;
  /// The expected distance between solutions, in points.
  double points_per_solution = 1;

  /// The work for one solution, by whichever way is cheaper.
  double per_solution() const {
    if (!scan) return per_solver_call;
    return std::min(scan->per_point * points_per_solution, per_solver_call);
  }
};

/// What one thread needs to list cells.
class Worker {
 public:
  /// Carries on with `solver` if there is one.
  Worker(std::shared_ptr<const Schedule> schedule, std::unique_ptr<Solver> solver,
         CellMethod method, VectorWidth width);

  const std::shared_ptr<const Schedule>& schedule() const { return schedule_; }
  const std::vector<Var>& support() const { return schedule_->support(); }
  Var variable_count() const { return schedule_->cnf()->variable_count; }
  CellMethod method() const { return method_; }
  Solver& solver() { return *solver_; }
  PointTester& tester();
  ListingCosts& costs() { return costs_; }
  Work work() const { return solver_->work() + (tester_ ? tester_->scanning_work() : 0); }

  /// Starts from these costs, now and after `recover`.
  void expect(const ListingCosts& costs) { costs_ = expected_costs_ = costs; }

  /// Listing is charged to `turns`, unless that is null. The worker must not move meanwhile.
  void take_turns_by(Pausable* turns);
  /// Is called between the bounded steps of listing, where it may pause or be cancelled.
  /// `other_work` is what neither its solver nor its scan has counted.
  void pass_checkpoint(Work other_work = 0);
  /// Waits until so much work is granted, before a costly step that is of no use without it. On a
  /// large support, hashing thus takes neither time nor memory from an engine that can finish.
  /// It waits only for a sum larger than any before.
  void save_up_for(Work work);
  /// Must come before anything that outlasts an abandoned job, since listing may run ahead of its
  /// turns.
  void catch_up();

  // For a Dispatcher.
  std::string setup() const;
  explicit Worker(const std::string& setup);
  /// Forgets all that it has learnt.
  void recover();

  /// Ends the worker's use.
  std::unique_ptr<Solver> release_solver() { return std::move(solver_); }

 private:
  struct Setup;
  explicit Worker(Setup setup);

  std::shared_ptr<const Schedule> schedule_;
  std::unique_ptr<Solver> solver_;
  std::unique_ptr<PointTester> tester_;
  CellMethod method_;
  VectorWidth width_;
  ListingCosts costs_;
  ListingCosts expected_costs_;
  Pausable* turns_ = nullptr;
  Work work_at_checkpoint_ = 0;
  Work most_saved_up_ = 0;
};

/// One worker for each thread. The first is the one that serial steps use.
using Workers = std::vector<Worker>;

}  // namespace quadrat::internal
