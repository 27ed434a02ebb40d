#include "preprocess/techniques.hpp"

#include "core/cancellation.hpp"
#include "sat/scan/propagator.hpp"

namespace quadrat::internal {

bool sweeps_find_solutions(const Schedule& schedule, unsigned wanted, Work budget) {
  if (schedule.has_empty_clause()) return false;
  RandomStream random(StreamKey{}, 0);
  Propagator propagator(*schedule.cnf(), schedule.occurrences(), best_width());
  std::vector<Lanes> block(schedule.support().size());
  Work drawing = 0;
  for (unsigned found = 0; found < wanted;) {
    throw_if_cancelled();
    if (propagator.work() + drawing > budget) return false;
    for (Lanes& lanes : block) {
      for (std::uint64_t& word : lanes.words) word = random.word();
    }
    propagator.set_active(Lanes::all());
    const Lanes models = propagator.sweep(schedule, block);
    if ((propagator.active() & ~models).any()) return false;
    found += models.popcount();
    drawing += PointTester::work_per_random_input * block.size();
  }
  return true;
}

}  // namespace quadrat::internal
