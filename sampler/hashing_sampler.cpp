#include "sampler/hashing_sampler.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>
#include <variant>

#include "hashing/nested_cells.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {

/// Keeps the solutions among some blocks of random points.
struct RejectionTrial {
  unsigned blocks = 1;
  unsigned points_per_block = Lanes::count;

  std::vector<Model> draw(Worker& worker, RandomStream& random, std::uint64_t wanted) const {
    PointTester& tester = worker.tester();
    std::vector<Model> kept;
    for (unsigned block = 0; block < blocks && kept.size() < wanted; ++block) {
      tester.fill_at_random(random);
      tester.examine(Lanes::below(points_per_block));
      for (Lanes left = tester.candidates(); left.any() && kept.size() < wanted;) {
        const unsigned lane = left.first();
        left.flip(lane);
        if (tester.decide(lane) == Verdict::satisfiable) kept.push_back(tester.model(lane));
      }
    }
    return kept;
  }
};

/// Lists a random cell, and draws one of its slots.
struct SlotTrial {
  std::size_t level = 0;
  std::uint64_t slots = 1;
  /// Gives all of the cell instead.
  bool takes_whole_cell = false;

  std::vector<Model> draw(Worker& worker, RandomStream& random, std::uint64_t /*wanted*/) const {
    NestedCells cells(worker, random.branch(), NestedCells::Keep::models);
    std::vector<Model> cell = cells.list(level, unlimited - 1).value();
    if (takes_whole_cell) return cell;
    const std::uint64_t slot = random.below(std::max<std::uint64_t>(slots, cell.size()));
    return slot < cell.size() ? std::vector{cell[slot]} : std::vector<Model>{};
  }
};

/// Consecutive trials of one kind, as a task for a Dispatcher. Each has a random stream of its own,
/// so any worker can run any.
struct Trials {
  std::variant<RejectionTrial, SlotTrial> kind;
  std::uint64_t seed = 1;
  /// The stream of the first trial.
  std::uint64_t first = 0;
  std::uint64_t count = 1;
  std::uint64_t wanted = 0;

  /// For each trial, its samples. Once it has `wanted` of them, it may leave out the rest.
  std::vector<std::vector<Model>> run(Worker& worker) const {
    std::vector<std::vector<Model>> samples;
    for (std::uint64_t drawn = 0; samples.size() < count && drawn < wanted;
         drawn += samples.back().size()) {
      RandomStream random({seed, Purpose::sampling_trial}, first + samples.size());
      const auto draw = [&](const auto& trial) {
        return trial.draw(worker, random, wanted - drawn);
      };
      samples.push_back(std::visit(draw, kind));
    }
    return samples;
  }
};

namespace {

// The mean size of the cells that are given whole, and the solver calls for each of their samples.
constexpr double whole_cell_size = 16;
constexpr double calls_per_batch_sample = 1.5;

RejectionTrial plan_rejection(const ListingCosts& costs) {
  // Long enough to outweigh seeding a stream, and short enough to share out and to stream.
  constexpr double work_per_trial = 500'000;
  const ScanCosts scan = costs.scan.value_or(ScanCosts());
  const double work_per_block = Lanes::count * scan.per_random_point();
  const double blocks_per_solution = costs.points_per_solution / Lanes::count;
  const double blocks = std::min(work_per_trial / (work_per_block + 1), 64 * blocks_per_solution);
  // Where the solver has most of the work, even one whole block is too long to share out.
  const double deciding_work = std::max(work_per_trial, 8 * scan.per_random_block);
  const double points = deciding_work / (scan.deciding_per_point + 1);
  return {static_cast<unsigned>(1 + blocks),
          static_cast<unsigned>(std::min<double>(1 + points, Lanes::count))};
}

}  // namespace

HashingSampler::HashingSampler(Dispatcher<Worker>& dispatcher, const PilotEstimate& pilot,
                               std::uint64_t seed, CountBounder bound_count, Progress progress)
    : dispatcher_(dispatcher),
      first_worker_(dispatcher.local().front()),
      pilot_(pilot),
      seed_(seed),
      bound_count_(std::move(bound_count)),
      progress_(std::move(progress)),
      all_solutions_(pilot.all_solutions) {}

bool HashingSampler::is_prepared_for(const SampleRequest& request) const {
  // A choice lasts until the samples have grown by this factor, so it is seldom made again.
  constexpr std::uint64_t growth = 4;
  return choice_ && choice_->request.guarantee == request.guarantee &&
         choice_->request.batch == request.batch &&
         std::max(request.samples, samples_drawn_) / growth <= choice_->request.samples;
}

HashingSampler::Strategy HashingSampler::prepare(const SampleRequest& request) {
  request.guarantee.validate();
  if (!is_prepared_for(request)) {
    SampleRequest expected = request;
    expected.samples = std::max(request.samples, samples_drawn_);
    choice_ = {expected, choose(expected)};
  }
  return choice_->strategy;
}

HashingSampler::Strategy HashingSampler::choose(const SampleRequest& request) {
  const ListingCosts& costs = pilot_.costs;
  const auto samples = static_cast<double>(request.samples);
  const SlotBudget budget =
      budget_slots(request, count_bound_ ? std::optional(count_bound_->guarantee) : std::nullopt);
  const double calls = request.batch ? calls_per_batch_sample * samples : budget.calls;
  calls_expected_ = calls;
  const double work_per_kept_point =
      costs.scan.value_or(ScanCosts()).per_random_point() * costs.points_per_solution;
  const CellMethod method = first_worker_.method();
  const bool by_rejection = method == CellMethod::automatic
                                ? samples * work_per_kept_point <= calls * costs.per_solution()
                                : method == CellMethod::scan;

  if (!all_solutions_) try_to_list(by_rejection ? samples : calls);
  if (all_solutions_) return {SamplingMethod::listing};
  if (by_rejection) return {SamplingMethod::rejection, {}, work_per_kept_point};

  const std::size_t width = first_worker_.support().size();
  const SlotPlan plan =
      request.batch ? SlotPlan{pilot_.level_with(whole_cell_size, width), 1, calls_per_batch_sample}
                    : plan_slots(bound_count(budget.count), 1 + budget.count.epsilon, width,
                                 request.guarantee.epsilon);
  return {request.batch ? SamplingMethod::whole_cells : SamplingMethod::slots, plan,
          plan.calls_per_sample * costs.per_solution()};
}

void HashingSampler::draw(const Strategy& strategy, std::uint64_t samples, const ModelSink& sink) {
  if (strategy.method == SamplingMethod::listing) return sample_from_list(samples, sink);
  if (samples == 0) return;
  const bool may_exceed = strategy.method == SamplingMethod::whole_cells;
  std::atomic<std::uint64_t> missing = samples;
  const auto hand_over = [&](const std::vector<Model>& models) {
    ++next_trial_;
    const std::uint64_t needed = std::min<std::uint64_t>(models.size(), missing);
    samples_drawn_ += needed;
    missing -= needed;
    if (needed == 0) return true;
    return sink(std::span(models).first(may_exceed ? models.size() : needed)) && missing > 0;
  };
  const Trials first = first_task(strategy);
  const auto make_task = [&](std::uint64_t index) {
    Trials task = first;
    task.first += index * task.count;
    // Earlier tasks may still lower this, which only means that some samples are not used.
    task.wanted = missing;
    return task;
  };
  dispatcher_.run_in_order(unlimited, make_task, [&](const auto& trials) {
    return std::ranges::all_of(trials, hand_over);
  });
}

Trials HashingSampler::first_task(const Strategy& strategy) const {
  const double work_per_model = strategy.work_per_sample + first_worker_.variable_count();
  const auto trials_per_task = [&](double models_each) {
    constexpr double most = 256;
    const double work_each = models_each * work_per_model + 1;
    return static_cast<std::uint64_t>(std::min(1 + dispatcher_.least_work() / work_each, most));
  };
  if (strategy.method == SamplingMethod::rejection) {
    const RejectionTrial trial = plan_rejection(pilot_.costs);
    const double models = trial.blocks * trial.points_per_block / pilot_.costs.points_per_solution;
    return {trial, seed_, next_trial_, trials_per_task(models)};
  }
  const bool takes_whole_cell = strategy.method == SamplingMethod::whole_cells;
  return {SlotTrial{strategy.slots.level, strategy.slots.slots, takes_whole_cell}, seed_,
          next_trial_, trials_per_task(takes_whole_cell ? whole_cell_size : 1)};
}

void HashingSampler::try_to_list(double most) {
  // Each listed solution is a clause that slows the solver's search for the next.
  constexpr double max_listed = 50'000;
  constexpr double max_listed_bits = 0x1p31;
  const double bits_each = 1000.0 + first_worker_.variable_count();
  most = std::min({most, max_listed, max_listed_bits / bits_each});
  if (pilot_.log2_count > std::log2(most) || most <= too_few_to_list_) return;

  progress_("listing the solutions", 0, 0);
  NestedCells cells(first_worker_, RandomStream({seed_, Purpose::pilot}, 1),
                    NestedCells::Keep::models);
  constexpr double pilot_error = 3;
  auto listed = cells.list(0, static_cast<std::uint64_t>(pilot_error * most));
  first_worker_.catch_up();
  all_solutions_ = std::move(listed);
  if (!all_solutions_) too_few_to_list_ = most;
}

mpz_class HashingSampler::bound_count(const Guarantee& guarantee) {
  if (!count_bound_ || count_bound_->guarantee != guarantee) {
    mpz_class bound = bound_count_(guarantee, {seed_, Purpose::sampler_bound, bounds_taken_++});
    first_worker_.catch_up();
    count_bound_ = {std::move(bound), guarantee};
  }
  return count_bound_->bound;
}

void HashingSampler::sample_from_list(std::uint64_t samples, const ModelSink& sink) {
  const std::vector<Model>& solutions = all_solutions_.value();
  if (solutions.empty()) throw NoSolutions();
  constexpr std::uint64_t draws_per_trial = 256;
  while (samples > 0) {
    RandomStream random({seed_, Purpose::sampling_trial}, next_trial_++);
    std::vector<Model> drawn(std::min(samples, draws_per_trial));
    for (Model& model : drawn) model = solutions[random.below(solutions.size())];
    samples -= drawn.size();
    if (!sink(drawn)) return;
  }
}

}  // namespace quadrat::internal
