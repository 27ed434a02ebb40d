#include "sat/scan/point_tester.hpp"

#include "core/cancellation.hpp"
#include "sat/scan/registers.hpp"

namespace quadrat::internal {

PointTester::PointTester(const Schedule& schedule, Solver& solver, VectorWidth width)
    : schedule_(schedule),
      solver_(solver),
      width_(width),
      propagator_(*schedule.cnf(), schedule.occurrences(), width, schedule.positions()),
      block_(schedule.support().size()),
      guide_(schedule.cnf()->variable_count) {}

void PointTester::fill_at_random(RandomStream& random) {
  for (Lanes& lanes : block_) {
    for (std::uint64_t& word : lanes.words) word = random.word();
  }
  other_work_ += work_per_random_input * block_.size();
}

void PointTester::flip(std::span<const std::uint32_t> positions, const Lanes& lanes) {
  run_at(width_, [&]<class Registers>() {
    const Registers flipped(lanes);
    Lanes* const block = block_.data();
    for (const std::uint32_t position : positions) {
      Registers values(block[position]);
      values ^= flipped;
      values.store(block[position]);
    }
  });
}

Point PointTester::point(unsigned lane) const {
  Point point(block_.size());
  for (std::size_t i = 0; i < block_.size(); ++i) point[i] = block_[i][lane];
  return point;
}

bool PointTester::sweep(const Lanes& lanes) {
  constexpr Work work_per_block = 50;
  constexpr Work work_per_input = 2;
  throw_if_cancelled();
  other_work_ += work_per_block + work_per_input * block_.size();
  propagator_.set_active(schedule_.has_empty_clause() ? Lanes{} : lanes);
  solved_ = propagator_.sweep(schedule_, block_);
  open_ = propagator_.active() & ~solved_;
  return !open_.any();
}

void PointTester::examine(const Lanes& lanes) {
  if (sweep(lanes)) return;

  propagator_.set_active(open_);
  propagator_.propagate_all();
  open_ = propagator_.active();

  // From here on a conflict refutes a guess, not the point.
  guess_open_variables();
  solved_ |= propagator_.active();
  open_ &= ~solved_;
}

// Trying the other value after a conflict is enough to finish any Horn or binary remainder.
void PointTester::guess_open_variables() {
  constexpr Work work_per_guess = 5;
  for (const Schedule::Step& step : schedule_.steps()) {
    const Lanes active = propagator_.active();
    if (!active.any()) return;
    other_work_ += work_per_guess;
    const Lit guess = Lit::of(step.var, guide_[step.var]);
    const Lanes unassigned = active & ~(propagator_[guess] | propagator_[~guess]);
    if (!unassigned.any()) continue;

    propagator_.assign(guess, unassigned);
    propagator_.propagate();
    if (const Lanes failed = active & ~propagator_.active(); failed.any()) {
      propagator_.undo(failed);
      propagator_.set_active(active);
      propagator_.assign(~guess, failed);
      propagator_.propagate();
    }
    propagator_.commit();
  }
}

Verdict PointTester::decide(unsigned lane, Work budget) {
  if (solved_[lane]) return Verdict::satisfiable;
  if (!open_[lane]) return Verdict::unsatisfiable;

  std::vector<Lit> assumptions(block_.size());
  for (std::size_t i = 0; i < block_.size(); ++i) {
    assumptions[i] = Lit::of(schedule_.support()[i], block_[i][lane]);
  }
  const Work before = solver_.work();
  const Verdict verdict = solver_.solve(assumptions, budget);
  solver_work_ += solver_.work() - before;
  if (verdict == Verdict::satisfiable) guide_ = solver_.model();
  return verdict;
}

Model PointTester::model(unsigned lane) const {
  if (!solved_[lane]) return guide_;
  Model model(guide_.size());
  for (const Schedule::Step& step : schedule_.steps()) {
    model[step.var] = propagator_[Lit::positive(step.var)][lane];
  }
  return model;
}

}  // namespace quadrat::internal
