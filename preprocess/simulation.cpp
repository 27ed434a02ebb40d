#include "preprocess/simulation.hpp"

#include <algorithm>
#include <cmath>

namespace quadrat {

Simulation::Simulation(const Schedule& schedule, Solver& solver)
    : schedule_(schedule),
      tester_(schedule, solver),
      independent_(schedule.cnf()->variable_count),
      seen_(schedule.cnf()->literal_slots()) {}

bool Simulation::scanning_is_cheap(double solutions, Work budget) {
  constexpr double enough_hits = 4;
  const double trial_budget = static_cast<double>(budget) * enough_hits / solutions;
  const Work start = tester_.work();
  double points = 0;
  double hits = 0;
  double spent = 0;
  do {
    tester_.fill_at_random(random_);
    tester_.examine();
    note_models();
    points += Lanes::count;
    hits += tester_.solved().popcount();
    // A point left open would cost a solver call, and need not be a solution.
    const unsigned open = tester_.candidates().popcount() - tester_.solved().popcount();
    spent += open * static_cast<double>(tester_.least_solver_work());
  } while (hits < enough_hits && spent + static_cast<double>(tester_.work() - start) < trial_budget);
  spent += static_cast<double>(tester_.work() - start);

  const double all_points = std::exp2(static_cast<double>(schedule_.support().size()));
  const double needed = hits < enough_hits ? all_points : solutions * points / hits;
  return spent / points * std::min(needed, all_points) < static_cast<double>(budget);
}

void Simulation::explore_from(const Model& start, Work budget) {
  constexpr int patience = 3;
  model_ = start;
  const Work begin = tester_.work();
  for (int idle_passes = 0; idle_passes < patience && tester_.work() - begin < budget;) {
    std::vector<std::size_t> unproved;
    for (std::size_t i = 0; i < schedule_.support().size(); ++i) {
      if (!is_independent(schedule_.support()[i])) unproved.push_back(i);
    }
    unsigned proved = 0;
    for (std::span rest(unproved); !rest.empty() && tester_.work() - begin < budget;) {
      const std::size_t count = std::min<std::size_t>(rest.size(), Lanes::count);
      proved += try_flips(rest.first(count));
      rest = rest.subspan(count);
    }
    idle_passes = proved > 0 ? 0 : idle_passes + 1;
  }
}

unsigned Simulation::try_flips(std::span<const std::size_t> positions) {
  const std::vector<Var>& support = schedule_.support();
  const std::span<Lanes> block = tester_.block();
  for (std::size_t i = 0; i < support.size(); ++i) block[i] = Lanes::all((*model_)[support[i]]);
  for (unsigned lane = 0; lane < positions.size(); ++lane) block[positions[lane]].flip(lane);
  // Spare lanes flip a few variables at random, to give the walk somewhere to go.
  for (auto lane = static_cast<unsigned>(positions.size()); lane < Lanes::count; ++lane) {
    for (unsigned flips = 0; flips <= lane % 8; ++flips) {
      block[random_.below(support.size())].flip(lane);
    }
  }
  tester_.guide_by(*model_);
  tester_.examine();

  const Lanes proved = tester_.solved() & Lanes::below(positions.size());
  for (unsigned lane = 0; lane < positions.size(); ++lane) {
    if (proved[lane]) independent_.set(support[positions[lane]]);
  }
  note_models();
  return proved.popcount();
}

void Simulation::note_models() {
  const Lanes& solved = tester_.solved();
  if (!solved.any()) return;
  for (const Schedule::Step& step : schedule_.steps()) {
    for (const Lit lit : {Lit::positive(step.var), Lit::negative(step.var)}) {
      if (!was_seen(lit) && tester_.solved_with(lit).any()) seen_.set(lit.index());
    }
  }
  const Lanes later = solved & ~Lanes::below(random_.below(Lanes::count));
  model_ = tester_.model((later.any() ? later : solved).first());
}

}  // namespace quadrat
