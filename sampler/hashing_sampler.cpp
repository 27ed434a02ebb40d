#include "sampler/hashing_sampler.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "core/errors.hpp"
#include "core/ordered_tasks.hpp"
#include "hashing/nested_cells.hpp"

namespace quadrat::internal {
namespace {

// The mean size of the cells that are given whole, and the solver calls for each of their samples.
constexpr double whole_cell_size = 16;
constexpr double calls_per_batch_sample = 1.5;

constexpr double max_listed_bits = 0x1p31;

}  // namespace

HashingSampler::HashingSampler(Workers& workers, const Survey& survey, std::uint64_t seed,
                               Progress progress)
    : workers_(workers),
      survey_(survey),
      seed_(seed),
      progress_(std::move(progress)),
      all_solutions_(survey.all_solutions) {}

HashingSampler::Strategy HashingSampler::prepare(const SampleRequest& request) {
  request.guarantee.validate();
  const ListingCosts& costs = survey_.costs;
  const auto samples = static_cast<double>(request.samples);
  const SlotBudget budget = budget_slots(request);
  const double calls = request.batch ? calls_per_batch_sample * samples : budget.calls;
  const double work_per_kept_point =
      costs.scan.value_or(ScanCosts()).per_random_point() * costs.points_per_solution;
  const CellMethod method = workers_.front().method();
  const bool by_rejection = method == CellMethod::automatic
                                ? samples * work_per_kept_point <= calls * costs.per_solution()
                                : method == CellMethod::scan;

  if (!all_solutions_) try_to_list(by_rejection ? samples : calls);
  if (all_solutions_) return {SamplingMethod::listing};
  if (by_rejection) return {SamplingMethod::rejection, {}, work_per_kept_point};

  const std::size_t width = workers_.front().support().size();
  const SlotPlan plan =
      request.batch
          ? SlotPlan{survey_.level_with(whole_cell_size, width), 1, calls_per_batch_sample}
          : plan_slots(bound_count(budget.count), 1 + budget.count.epsilon, width,
                       request.guarantee.epsilon);
  return {request.batch ? SamplingMethod::whole_cells : SamplingMethod::slots, plan,
          plan.calls_per_sample * costs.per_solution()};
}

void HashingSampler::draw(const Strategy& strategy, std::uint64_t samples, const ModelSink& sink) {
  if (strategy.method == SamplingMethod::listing) return sample_from_list(samples, sink);
  if (strategy.method == SamplingMethod::rejection) return sample_by_rejection(samples, sink);
  sample_by_slots(strategy.slots, strategy.method == SamplingMethod::whole_cells, samples, sink);
}

void HashingSampler::try_to_list(double most) {
  // Each listed solution is a clause that slows the solver's search for the next.
  constexpr double max_listed = 50'000;
  const double bits_each = 1000.0 + workers_.front().variable_count();
  most = std::min({most, max_listed, max_listed_bits / bits_each});
  if (survey_.log2_count > std::log2(most)) return;

  progress_("listing the solutions", 0, 0);
  NestedCells cells(workers_.front(), RandomStream({seed_, Purpose::survey}, 1),
                    NestedCells::Keep::models);
  constexpr double survey_error = 3;
  all_solutions_ = cells.list(0, static_cast<std::uint64_t>(survey_error * most));
}

mpz_class HashingSampler::bound_count(const Guarantee& guarantee) {
  if (!count_bound_ || count_bound_->guarantee.delta > guarantee.delta ||
      count_bound_->guarantee.epsilon > guarantee.epsilon) {
    const Estimate estimate =
        count_by_hashing(workers_, survey_, plan_count(guarantee),
                         {seed_, Purpose::sampler_bound, bounds_taken_++}, progress_);
    const mpq_class factor = 1 + mpq_class(estimate.is_exact ? 0 : guarantee.epsilon);
    count_bound_ = {mpz_class(estimate.count * factor), guarantee};
  }
  return count_bound_->bound;
}

void HashingSampler::run_trials(std::uint64_t samples, bool may_exceed, const Trial& trial,
                                const ModelSink& sink) {
  if (samples == 0) return;
  const std::uint64_t first_trial = next_trial_;
  // A trial that reads this early only makes samples that are cut off below.
  std::atomic<std::uint64_t> missing = samples;
  run_in_order(
      static_cast<unsigned>(workers_.size()), unlimited,
      [&](unsigned worker, std::uint64_t index) {
        RandomStream random({seed_, Purpose::sampling_trial}, first_trial + index);
        return trial(workers_[worker], random, missing);
      },
      [&](const std::vector<Model>& models) {
        ++next_trial_;
        const std::uint64_t needed = std::min<std::uint64_t>(models.size(), missing);
        if (needed > 0) sink(std::span(models).first(may_exceed ? models.size() : needed));
        missing -= needed;
        return missing > 0;
      });
}

void HashingSampler::sample_from_list(std::uint64_t samples, const ModelSink& sink) {
  const std::vector<Model>& solutions = all_solutions_.value();
  if (solutions.empty()) throw NoSolutions();
  const auto pick = [&](Worker&, RandomStream& random, std::uint64_t missing) {
    constexpr std::uint64_t draws_per_trial = 256;
    std::vector<Model> drawn(std::min(missing, draws_per_trial));
    for (Model& model : drawn) model = solutions[random.below(solutions.size())];
    return drawn;
  };
  run_trials(samples, false, pick, sink);
}

void HashingSampler::sample_by_rejection(std::uint64_t samples, const ModelSink& sink) {
  // Long enough to outweigh seeding a stream, and short enough to share out and to stream.
  constexpr double work_per_trial = 500'000;
  const ScanCosts costs = survey_.costs.scan.value_or(ScanCosts());
  const double work_per_block = Lanes::count * costs.per_random_point();
  const double blocks_per_solution = survey_.costs.points_per_solution / Lanes::count;
  const auto blocks = static_cast<unsigned>(
      1 + std::min(work_per_trial / (work_per_block + 1), 64 * blocks_per_solution));
  // Where the solver has most of the work, even one whole block is too long to share out.
  const double deciding_work = std::max(work_per_trial, 8 * costs.per_random_block);
  const Lanes lanes = Lanes::below(static_cast<std::uint64_t>(
      1 + std::min<double>(deciding_work / (costs.deciding_per_point + 1), Lanes::count)));

  const auto keep_solutions = [&](Worker& worker, RandomStream& random, std::uint64_t missing) {
    PointTester& tester = worker.tester();
    std::vector<Model> kept;
    for (unsigned block = 0; block < blocks && kept.size() < missing; ++block) {
      tester.fill_at_random(random);
      tester.examine(lanes);
      for (Lanes left = tester.candidates(); left.any() && kept.size() < missing;) {
        const unsigned lane = left.first();
        left.flip(lane);
        if (tester.decide(lane) == Verdict::satisfiable) kept.push_back(tester.model(lane));
      }
    }
    return kept;
  };
  run_trials(samples, false, keep_solutions, sink);
}

void HashingSampler::sample_by_slots(const SlotPlan& plan, bool whole_cells, std::uint64_t samples,
                                     const ModelSink& sink) {
  const auto draw_slot = [&](Worker& worker, RandomStream& random, std::uint64_t) {
    NestedCells cells(worker, random.branch(), NestedCells::Keep::models);
    std::vector<Model> cell = cells.list(plan.level, unlimited - 1).value();
    if (whole_cells) return cell;
    const std::uint64_t slot = random.below(std::max<std::uint64_t>(plan.slots, cell.size()));
    return slot < cell.size() ? std::vector{cell[slot]} : std::vector<Model>{};
  };
  run_trials(samples, whole_cells, draw_slot, sink);
}

}  // namespace quadrat::internal
