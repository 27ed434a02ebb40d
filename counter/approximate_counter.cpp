#include "counter/approximate_counter.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/ordered_tasks.hpp"
#include "hashing/nested_cells.hpp"

namespace quadrat {
namespace {

/// The least level whose cell is within the threshold. Where the search starts affects only its
/// cost: from a small cell, no solution is found in vain.
std::size_t find_level(NestedCells& cells, std::uint64_t threshold, const Survey& survey) {
  constexpr std::size_t expected_rise = 3;
  std::size_t level =
      survey.level_with(static_cast<double>(threshold >> expected_rise), cells.deepest_level());
  cells.expect_to_rise_by(expected_rise + 2);
  while (cells.exceeds(level, threshold)) ++level;
  while (level > 0 && !cells.exceeds(level - 1, threshold)) --level;
  return level;
}

Estimate run_round(NestedCells& cells, const RoundRule& rule, const Survey& survey) {
  const std::size_t level = find_level(cells, rule.threshold, survey);
  const std::uint64_t size = cells.size(level, rule.threshold);
  if (level == 0) return {size, true};
  return {mpz_class(std::clamp(size, rule.least_size, rule.greatest_size)) << level, false};
}

}  // namespace

Estimate count_by_hashing(Workers& workers, const Survey& survey, const CountingPlan& plan,
                          const StreamKey& streams, const Progress& progress) {
  if (survey.all_solutions) return {survey.all_solutions->size(), true};

  std::vector<Estimate> rounds;
  progress("counting", 0, plan.rounds);
  run_in_order(
      static_cast<unsigned>(workers.size()), plan.rounds,
      [&](unsigned worker, std::uint64_t round) {
        NestedCells cells(workers[worker], RandomStream(streams, round));
        return run_round(cells, plan.rule, survey);
      },
      [&](Estimate round) {
        rounds.push_back(std::move(round));
        progress("counting", rounds.size(), plan.rounds);
        return !rounds.back().is_exact;
      });
  if (rounds.back().is_exact) return rounds.back();

  std::ranges::sort(rounds, [](const Estimate& a, const Estimate& b) { return a.count < b.count; });
  // The count is known to lie in this range, so moving the median into it can only help.
  const mpz_class least = mpz_class(plan.rule.threshold) + 1;
  const mpz_class greatest = mpz_class(1) << workers.front().support().size();
  return {std::clamp(rounds[rounds.size() / 2].count, least, greatest), false};
}

}  // namespace quadrat
