#include "hashing/worker.hpp"

#include <utility>

#include "core/cancellation.hpp"

namespace quadrat::internal {

Worker::Worker(std::shared_ptr<const Schedule> schedule, std::unique_ptr<Solver> solver,
               CellMethod method, VectorWidth width)
    : schedule_(std::move(schedule)),
      solver_(solver ? std::move(solver) : std::make_unique<Solver>(schedule_->cnf())),
      method_(method),
      width_(width) {
  solver_->focus_on(support());
  // A call under XORs takes many times the floor. Guessing high costs a little scanning; guessing
  // low would load a solver that is not needed.
  constexpr double first_guess = 16;
  costs_.per_solver_call = first_guess * static_cast<double>(solver_->least_call_work());
}

PointTester& Worker::tester() {
  if (!tester_) tester_ = std::make_unique<PointTester>(*schedule_, *solver_, width_);
  return *tester_;
}

void Worker::start_afresh(const ListingCosts& costs) {
  tester_.reset();
  solver_->unload();
  costs_ = costs;
  work_at_checkpoint_ = 0;
}

void Worker::set_checkpoint(Checkpoint checkpoint) {
  checkpoint_ = std::move(checkpoint);
  work_at_checkpoint_ = work();
  solver_->pause_between_slices(checkpoint_ ? [this] { pass_checkpoint(); }
                                            : std::function<void()>());
}

void Worker::pass_checkpoint() {
  throw_if_cancelled();
  if (checkpoint_) checkpoint_(work() - std::exchange(work_at_checkpoint_, work()));
}

}  // namespace quadrat::internal
