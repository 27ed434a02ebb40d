#include "counter/hashing/approximate_counter.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "core/as_long.hpp"
#include "counter/hashing/cell_parts.hpp"

namespace quadrat::internal {

// Where the search for the level starts affects only its cost: from a small cell, no solution is
// found in vain.
Round run_round(SharedCells& cells, std::uint64_t threshold, const PilotEstimate& pilot) {
  constexpr std::size_t expected_rise = 2;
  std::size_t level =
      pilot.level_with(static_cast<double>(threshold >> expected_rise), cells.deepest_level());
  cells.expect_to_rise_by(expected_rise + 2);
  while (cells.exceeds(level, threshold)) ++level;
  while (level > 0 && !cells.exceeds(level - 1, threshold)) --level;
  return {level, cells.size(level, threshold)};
}

struct RoundTask {
  StreamKey streams;
  std::uint64_t round = 0;
  std::uint64_t threshold = 0;
  double log2_count = 0;

  Round run(Worker& worker) const {
    SharedCells cells({&worker, 1}, RandomStream(streams, round));
    return run_round(cells, threshold, {{}, log2_count, {}});
  }
};

namespace {

/// The size of a whole cell, unless it exceeds `most` or the work runs out first.
std::optional<std::uint64_t> list_whole(SharedCells& cells, std::size_t level, std::uint64_t most,
                                        const auto& has_work_left) {
  for (std::uint64_t limit = 0; limit < most && has_work_left();) {
    limit += most / 16 + 1;
    if (const std::uint64_t size = cells.size(level, limit); size < limit) return size;
  }
  return std::nullopt;
}

/// Runs a round, and goes on to ever larger cells. If the round is right, so is every one of them.
Round run_refined_round(SharedCells& cells, std::span<const Worker> workers,
                        std::uint64_t threshold, const PilotEstimate& pilot,
                        const RefinementLimit& refinement) {
  // Workers count the search for a solution, but not keeping it.
  const double work_to_keep = 1000 + 3 * static_cast<double>(workers.front().support().size());
  // A cell's size and its cost may exceed their forecasts by this factor.
  constexpr unsigned leeway = 2;
  const auto work = [&, start = workers.front().work()] {
    return static_cast<double>((workers.front().work() - start) * workers.size());
  };
  Round round = run_round(cells, threshold, pilot);
  while (!round.is_exact()) {
    const std::uint64_t met = std::max(round.size, threshold + 1);
    const double work_each = work() / static_cast<double>(met) + work_to_keep;
    const std::uint64_t most = refinement(work_each);
    if (std::max(2 * round.size, met) > most) break;
    const auto size = list_whole(cells, round.level - 1, leeway * most, [&] {
      return work() < leeway * work_each * static_cast<double>(most);
    });
    if (!size) break;
    round = {round.level - 1, *size};
  }
  return round;
}

/// The median. If the last round is exact, the others may be missing.
Estimate estimate_from(const std::vector<Round>& rounds, std::uint64_t threshold) {
  if (rounds.back().is_exact()) return {as_long(rounds.back().size), true};
  std::vector<mpz_class> estimates;
  estimates.reserve(rounds.size());
  for (const auto [level, size] : rounds) {
    // The cell above is known to exceed the threshold, and its estimate is the better one.
    estimates.emplace_back(mpz_class(as_long(std::max(2 * size, threshold + 1))) << (level - 1));
  }
  std::sort(estimates.begin(), estimates.end());
  return {estimates[estimates.size() / 2], false};
}

/// How many threads share one round. Whole rounds need no barriers, but only many of them keep all
/// workers busy to the end.
std::size_t sharers_of_a_round(const Workers& workers, const PilotEstimate& pilot,
                               const CountingPlan& plan) {
  constexpr std::size_t many_rounds_each = 4;
  if (plan.rounds >= many_rounds_each * workers.size()) return 1;
  constexpr std::uint64_t least_solutions_each = 4;
  constexpr double least_work_each = 500'000;
  const double work = static_cast<double>(plan.threshold) * pilot.costs.per_solution();
  const auto worthwhile = static_cast<std::uint64_t>(std::min(work / least_work_each, 0x1p30));
  const std::uint64_t points = std::uint64_t{1}
                               << std::min<std::size_t>(workers.front().support().size(), 30);
  return std::bit_floor(std::clamp<std::uint64_t>(
      std::min({plan.threshold / least_solutions_each, worthwhile, points}), 1, workers.size()));
}

/// How many parts a cell at the threshold is worth cutting into, for so many workers. Small parts
/// end together, but each pays for its own proof that it has no more solutions.
double part_count(const PilotEstimate& pilot, std::uint64_t threshold, unsigned workers,
                  double least_work) {
  const auto solutions = static_cast<double>(threshold);
  const double balanced = std::clamp(solutions / 32, 4.0 * workers, 8.0 * workers);
  const double affordable = solutions * pilot.costs.per_solution() / least_work;
  return std::max(1.0, std::min({balanced, solutions / 4, affordable}));
}

/// Threads list the pieces of one cell in step, and keep their solutions from level to level. That
/// would take a message for each step, so on a cluster a round is cut into independent parts
/// instead.
Round run_on_cluster(Dispatcher<Worker>& dispatcher, const PilotEstimate& pilot,
                     const CountingPlan& plan, const StreamKey& streams, std::uint64_t round,
                     const std::function<void(std::uint64_t)>& note_solutions) {
  // Rounds go whole as long as there is one for every worker. The rest are shared.
  const unsigned shared_rounds = plan.rounds % dispatcher.size();
  const unsigned sharers =
      round < plan.rounds - shared_rounds ? 1 : (dispatcher.size() - 1) / shared_rounds + 1;
  const double parts = part_count(pilot, plan.threshold, sharers, dispatcher.least_work());
  const unsigned at_once = std::min(sharers, static_cast<unsigned>(parts));
  if (at_once == 1) {
    const Round end =
        dispatcher.perform(RoundTask{streams, round, plan.threshold, pilot.log2_count});
    note_solutions(plan.threshold + 1);
    return end;
  }
  const std::size_t width = dispatcher.local().front().support().size();
  const Cutting cutting{
      width, width - pilot.level_with(static_cast<double>(plan.threshold) / parts, width),
      static_cast<unsigned>(std::log2(parts)) + 1};
  return run_round_in_parts(
      cutting, plan.threshold, at_once, [&](const CellPart& part, std::uint64_t limit) {
        const std::uint64_t size = dispatcher.perform(PartTask{streams, round, part, limit});
        note_solutions(size);
        return size;
      });
}

}  // namespace

Estimate count_by_hashing(Dispatcher<Worker>& dispatcher, const PilotEstimate& pilot,
                          const CountingPlan& plan, const StreamKey& streams,
                          const Progress& progress, const RefinementLimit& refinement) {
  if (pilot.all_solutions) return {pilot.all_solutions->size(), true};

  // A round ends once it has met one solution more than its threshold, or sometimes a few more.
  const std::uint64_t needed = plan.rounds * (plan.threshold + 1);
  std::uint64_t met = 0;
  std::mutex mutex;
  const auto note_solutions = [&](std::uint64_t solutions) {
    const std::lock_guard lock(mutex);
    met += solutions;
    progress("counting", std::min(met, needed), needed);
  };
  note_solutions(0);

  const bool is_cluster = dispatcher.has_remote_workers();
  const std::size_t sharers = is_cluster ? 1 : sharers_of_a_round(dispatcher.local(), pilot, plan);
  const auto run = [&](unsigned slot, std::uint64_t round) {
    if (is_cluster) return run_on_cluster(dispatcher, pilot, plan, streams, round, note_solutions);
    const std::span workers(&dispatcher.local()[slot * sharers], sharers);
    SharedCells cells(workers, RandomStream(streams, round));
    cells.on_solution([&](std::size_t, std::uint64_t) { note_solutions(1); });
    return refinement && plan.rounds == 1
               ? run_refined_round(cells, workers, plan.threshold, pilot, refinement)
               : run_round(cells, plan.threshold, pilot);
  };
  std::vector<Round> rounds;
  run_in_order(
      static_cast<unsigned>(dispatcher.size() / sharers), plan.rounds, run,
      [&](const Round& round) { return !rounds.emplace_back(round).is_exact(); },
      is_cluster ? Dealing::as_idle : Dealing::in_turn);
  return estimate_from(rounds, plan.threshold);
}

mpz_class bound_by_hashing(Dispatcher<Worker>& dispatcher, const PilotEstimate& pilot,
                           const Progress& progress, const Guarantee& guarantee,
                           const StreamKey& streams) {
  const Estimate estimate =
      count_by_hashing(dispatcher, pilot, plan_count(guarantee), streams, progress);
  return mpz_class(estimate.count * (1 + mpq_class(estimate.is_exact ? 0 : guarantee.epsilon)));
}

}  // namespace quadrat::internal
