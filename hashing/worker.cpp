#include "hashing/worker.hpp"

#include <utility>

#include "core/cancellation.hpp"
#include "core/parallel/wire.hpp"

namespace quadrat::internal {

/// What preprocessing and the pilot estimate found, which is all that a remote worker has to know.
struct Worker::Setup {
  Cnf cnf;
  std::vector<Var> support;
  CellMethod method = CellMethod::automatic;
  ListingCosts costs;
  ClauseList shared_clauses;

  void serialize(auto& archive) { archive(cnf, support, method, costs, shared_clauses); }
};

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
  expected_costs_ = costs_;
}

PointTester& Worker::tester() {
  if (!tester_) tester_ = std::make_unique<PointTester>(*schedule_, *solver_, width_);
  return *tester_;
}

void Worker::take_turns_by(Pausable* turns) {
  turns_ = turns;
  work_at_checkpoint_ = work();
  solver_->pause_between_slices(turns_ != nullptr ? [this] { pass_checkpoint(); }
                                                  : std::function<void()>());
}

void Worker::pass_checkpoint(Work other_work) {
  throw_if_cancelled();
  if (turns_ != nullptr)
    turns_->charge(other_work + work() - std::exchange(work_at_checkpoint_, work()));
}

void Worker::save_up_for(Work work) {
  if (turns_ == nullptr || work <= most_saved_up_) return;
  most_saved_up_ = work;
  turns_->save_up_for(work);
}

void Worker::catch_up() {
  if (turns_ != nullptr) turns_->catch_up();
}

std::string Worker::setup() const {
  return encode(
      Setup{*schedule_->cnf(), support(), method_, expected_costs_, solver_->shared_clauses()});
}

Worker::Worker(const std::string& setup) : Worker(decode<Setup>(setup)) {}

Worker::Worker(Setup setup)
    : Worker(std::make_shared<const Schedule>(std::make_shared<const Cnf>(std::move(setup.cnf)),
                                              std::move(setup.support)),
             nullptr, setup.method, best_width()) {
  expect(setup.costs);
  solver_->take_shared_clauses(std::make_shared<const ClauseList>(std::move(setup.shared_clauses)));
}

void Worker::recover() {
  tester_.reset();
  solver_->unload();
  costs_ = expected_costs_;
  work_at_checkpoint_ = 0;
  most_saved_up_ = 0;
}

}  // namespace quadrat::internal
