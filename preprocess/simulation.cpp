#include "preprocess/simulation.hpp"

#include <algorithm>
#include <limits>

namespace quadrat::internal {

Simulation::Simulation(const Schedule& schedule, Solver& solver)
    : schedule_(schedule),
      tester_(schedule, solver),
      independent_(schedule.cnf()->variable_count),
      seen_(schedule.cnf()->literal_slots()) {}

Simulation::ScanEstimate Simulation::try_random_points(Work budget) {
  constexpr double enough_solutions = 4;
  const Work start = tester_.work();
  const auto spent = [&] { return tester_.work() - start; };
  double points = 0;
  double solved = 0;
  double open = 0;
  do {
    tester_.fill_at_random(random_);
    tester_.examine();
    note_models();
    points += Lanes::count;
    solved += tester_.solved().popcount();
    open += (tester_.candidates() & ~tester_.solved()).popcount();
  } while (solved < enough_solutions && 8 * open < Lanes::count && spent() < budget);
  const Work scanning = spent();

  constexpr double most_asked = 12;
  double asked = 0;
  double confirmed = 0;
  Lanes unasked = solved < enough_solutions ? tester_.candidates() & ~tester_.solved() : Lanes{};
  for (; unasked.any() && asked < most_asked && confirmed < enough_solutions; ++asked) {
    const unsigned lane = unasked.first();
    unasked.flip(lane);
    const Verdict verdict = tester_.decide(lane, tester_.least_solver_work());
    if (verdict == Verdict::unknown) return {std::numeric_limits<double>::infinity(), 0};
    if (verdict == Verdict::unsatisfiable) continue;
    model_ = tester_.model(lane);
    ++confirmed;
  }

  const auto per_open_point = asked > 0 ? static_cast<double>(spent() - scanning) / asked
                                        : static_cast<double>(tester_.least_solver_work());
  const double solutions = solved + (asked > 0 ? open * confirmed / asked : 0);
  return {(static_cast<double>(scanning) + open * per_open_point) / points,
          solved + confirmed >= enough_solutions / 2 ? solutions / points : 0};
}

bool Simulation::sweeps_find_solutions(unsigned wanted, Work budget) {
  const Work start = tester_.work();
  for (unsigned found = 0; found < wanted; found += tester_.solved().popcount()) {
    if (tester_.work() - start > budget) return false;
    tester_.fill_at_random(random_);
    if (!tester_.sweep()) return false;
  }
  return true;
}

void Simulation::explore_from(const Model& start, Work budget) {
  constexpr int patience = 10;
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

}  // namespace quadrat::internal
