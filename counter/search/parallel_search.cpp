#include "counter/search/parallel_search.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace quadrat::internal {
namespace {

Job whole_of(const SearchProblem& problem) {
  Job job{{}, std::vector<Var>(problem.cnf.variable_count)};
  std::iota(job.variables.begin(), job.variables.end(), Var{0});
  return job;
}

}  // namespace

ParallelSearch::ParallelSearch(const SearchProblem& problem, DpllSearch::Heuristics heuristics,
                               bool keeps_trace, SearchWorkers& helpers)
    : problem_(problem),
      heuristics_(std::move(heuristics)),
      keeps_trace_(keeps_trace),
      available_(helpers),
      epochs_(helpers.epochs),
      trace_(problem, keeps_trace ? helpers.threads + 1 : 0),
      tree_(whole_of(problem), shared_, segment(helpers.threads)),
      epoch_(epochs_.shortest),
      adding_workers_at_(helpers.pool.size() > 1
                             ? epochs_.alone * (epochs_.shortest + 5 * problem.cnf.size())
                             : unlimited) {
  add_local_worker();
}

std::size_t ParallelSearch::bytes_per_worker() const {
  constexpr std::size_t for_learnt_clauses = 2 << 20U;
  return for_learnt_clauses + 50 * problem_.cnf.size() + 250 * problem_.cnf.variable_count;
}

std::optional<SearchResult> ParallelSearch::run_until(Work limit, std::size_t bytes) {
  while (!tree_.is_finished()) {
    if (work() >= limit) return std::nullopt;
    add_threads_if_due(bytes);
    add_remote_workers_if_due();
    deal_jobs();
    const Work until = adding_workers_at_ > work_ ? std::min(limit, adding_workers_at_) : limit;
    run_epoch(worker_count() > 1 ? epoch_ : until - work_, bytes);
    share_counts();
    collect_outcomes();
  }
  const Outcome& whole = tree_.outcome();
  if (!whole) return SearchResult{};
  const bool is_rounded = whole->count.dropped_limbs > 0;
  if (!keeps_trace_) return SearchResult{whole->count.value(), true, Circuit(), is_rounded};
  const Trace::Node root = segment(available_.threads)->add_gate({&*whole, 1});
  return SearchResult{whole->count.value(), true, trace_.finish(root), is_rounded};
}

void ParallelSearch::add_local_worker() {
  workers_.push_back(
      {std::make_unique<LocalSearcher>(problem_, heuristics_, shared_, segment(local_count_++))});
}

void ParallelSearch::add_threads_if_due(std::size_t bytes) {
  if (worker_count() > 1 || work_ < adding_workers_at_) return;
  const std::size_t affordable = 1 + bytes / 4 / bytes_per_worker();
  while (local_count_ < std::min<std::size_t>(available_.threads, affordable)) add_local_worker();
  if (local_count_ > 1) shared_.cut_into(local_count_);
}

void ParallelSearch::add_remote_workers_if_due() {
  RemoteWorkers* const remote_workers = available_.remote_workers;
  if (remote_workers == nullptr || keeps_trace_ || !available_.remote_in_use.expired()) return;
  // A barrier now takes messages.
  const auto message = static_cast<Work>(remote_workers->least_work());
  if (work_ < adding_workers_at_ + 10 * message) return;
  epochs_.shortest = std::max(epochs_.shortest, message / 4);
  epochs_.longest = std::max(epochs_.longest, 4 * message);
  epoch_ = epochs_.shortest;

  available_.remote_in_use = remote_ =
      std::make_shared<RemoteSearchers>(*remote_workers, problem_, heuristics_);
  for (unsigned number = 0; number < remote_workers->size(); ++number) {
    workers_.push_back({remote_->searcher(number), true});
  }
  shared_.cut_into(local_count_);
}

void ParallelSearch::deal_jobs() {
  for (Worker& taker : workers_) {
    // Givers take turns, and each gives its outermost job, which is likely its largest.
    for (std::size_t asked = 0; !taker.place && tree_.waiting_jobs() == 0; ++asked) {
      if (asked == worker_count()) return;
      Worker& giver = workers_[++last_to_give_ % worker_count()];
      while (giver.place && !giver.job && tree_.waiting_jobs() == 0) {
        std::optional<Handover> handover = giver.searcher->hand_over();
        if (!handover) break;
        giver.place = tree_.take_over(*giver.place, std::move(*handover));
      }
    }
    if (!taker.place) std::tie(taker.job, taker.place) = tree_.take_job();
  }
}

void ParallelSearch::run_epoch(Work length, std::size_t bytes) {
  const bool is_alone = worker_count() == 1;
  const std::size_t for_workers = (local_count_ - 1) * bytes_per_worker();
  const std::size_t left = bytes - std::min(bytes, for_workers);
  const std::size_t own = is_alone ? left : shared_.leave_room(left, local_count_);
  // With one activity they branch alike, and so meet components that the others have counted.
  constexpr Work between_sharing_per_variable = 100;
  const bool asks_for_clauses = !is_alone && span_ >= sharing_due_at_;
  if (asks_for_clauses) {
    sharing_due_at_ = span_ + between_sharing_per_variable * problem_.cnf.variable_count;
  }
  available_.pool.run(worker_count(), [&](unsigned number) {
    Worker& worker = workers_[number];
    const std::size_t room = worker.is_remote ? left / local_count_ : own;
    const EpochOrder order{
        std::exchange(worker.job, std::nullopt),      length,          room, is_alone,
        pool_shared_clauses(shared_clauses_, number), asks_for_clauses};
    worker.report = worker.place ? worker.searcher->run_epoch(order) : Report();
  });

  Work longest = 0;
  std::size_t held = for_workers + shared_.bytes();
  shared_clauses_.clear();
  for (Worker& worker : workers_) {
    shared_clauses_.push_back(std::move(worker.report.shared_clauses));
    held += worker.searcher->cache().bytes();
    work_ += worker.report.work;
    longest = std::max(longest, worker.report.work);
  }
  span_ += longest;
  most_bytes_ = std::max(most_bytes_, std::min(held, bytes));
}

void ParallelSearch::share_counts() {
  const auto has_model = [](const Worker& worker) { return worker.report.has_model; };
  if (std::ranges::none_of(workers_, has_model)) return;
  available_.pool.run(shared_.shards() + (remote_ ? 1 : 0), [&](unsigned shard) {
    const bool is_for_remote = shard == shared_.shards();
    for (const Worker& worker : workers_) {
      if (!has_model(worker)) continue;
      if (is_for_remote) {
        remote_->pass_on(*worker.searcher, worker.is_remote);
      } else {
        shared_.take_from(worker.searcher->cache(), shard);
      }
    }
    if (is_for_remote) remote_->publish();
  });
}

void ParallelSearch::collect_outcomes() {
  const auto is_busy = [](const Worker& worker) { return worker.place && !worker.report.is_done; };
  epoch_ = std::ranges::all_of(workers_, is_busy)
               ? std::min(epochs_.longest, epoch_ + epoch_ / 4 + 1)
               : std::max(epochs_.shortest, epoch_ / 2);
  for (const Worker& worker : workers_) {
    if (worker.report.has_model) JobTree::certify(*worker.place);
  }
  for (Worker& worker : workers_) {
    if (!worker.place || (!worker.report.is_done && !tree_.is_needless(*worker.place))) continue;
    tree_.finish(*std::exchange(worker.place, std::nullopt), std::move(worker.report.outcome));
  }
}

}  // namespace quadrat::internal
