#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "core/parallel/thread_pool.hpp"
#include "counter/search/dpll_search.hpp"
#include "counter/search/job_tree.hpp"
#include "counter/search/problem.hpp"
#include "counter/search/remote_searchers.hpp"
#include "counter/search/searcher.hpp"
#include "counter/search/shared_cache.hpp"
#include "counter/search/trace.hpp"

namespace quadrat::internal {

struct SearchResult {
  GaussianInteger count;
  /// Weights can make the count 0 although there are solutions.
  bool is_satisfiable = false;
  /// Empty unless a trace was kept.
  Circuit circuit;
  bool is_rounded = false;
};

/// How long workers go between their barriers.
struct EpochLengths {
  Work shortest = 100'000;
  Work longest = 4'000'000;
  /// The first one works alone for so many of the shortest, and for longer on a large problem.
  Work alone = 40;
};

/// Those who can help a search.
struct SearchWorkers {
  explicit SearchWorkers(unsigned local = 1, EpochLengths pace = {},
                         RemoteWorkers* remote = nullptr)
      : threads(local),
        epochs(pace),
        remote_workers(remote),
        pool(local + (remote != nullptr ? remote->size() : 0)) {}

  unsigned threads;
  EpochLengths epochs;
  RemoteWorkers* remote_workers;
  /// A member for each thread, and one to wait for each of the remote workers.
  ThreadPool pool;
  /// It serves one search at a time, and only while this lives.
  std::weak_ptr<RemoteSearchers> remote_in_use;
};

/// One search, by one worker at first and by a whole pool if it lasts. Workers meet after equal
/// amounts of work, and only then exchange jobs and counts. So the trace and the work are the same
/// in every run, whatever the threads' timing.
class ParallelSearch {
 public:
  ParallelSearch(const SearchProblem& problem, DpllSearch::Heuristics heuristics, bool keeps_trace,
                 SearchWorkers& helpers);

  /// Searches until it has the count or `work()` reaches `limit`. The caches and all workers but
  /// the first stay within `bytes`.
  std::optional<SearchResult> run_until(Work limit, std::size_t bytes);

  /// Of all workers together.
  Work work() const { return work_; }
  /// What it would have taken with a core for each: the longest work in each epoch.
  Work span() const { return span_; }
  std::size_t trace_bytes() const { return trace_.bytes(); }
  /// The most that it has held within its limit.
  std::size_t most_bytes() const { return most_bytes_; }

 private:
  struct Worker {
    std::unique_ptr<Searcher> searcher;
    bool is_remote = false;
    /// Of its job, if it has one.
    std::optional<JobTree::Place> place = {};
    /// Until it begins.
    std::optional<Job> job = {};
    /// Of the latest epoch.
    Report report = {};
  };

  unsigned worker_count() const { return static_cast<unsigned>(workers_.size()); }
  std::size_t bytes_per_worker() const;
  void add_local_worker();
  void add_threads_if_due(std::size_t bytes);
  void add_remote_workers_if_due();
  void deal_jobs();
  void run_epoch(Work length, std::size_t bytes);
  void share_counts();
  void collect_outcomes();
  Trace::Segment* segment(unsigned number) {
    return keeps_trace_ ? &trace_.segment(number) : nullptr;
  }

  const SearchProblem& problem_;
  DpllSearch::Heuristics heuristics_;
  bool keeps_trace_;
  SearchWorkers& available_;
  EpochLengths epochs_;
  /// A segment for each worker, and the last for the tree.
  Trace trace_;
  SharedCache shared_;
  JobTree tree_;
  std::shared_ptr<RemoteSearchers> remote_;
  /// Those of this process come first.
  std::vector<Worker> workers_;
  unsigned local_count_ = 0;
  /// Of the latest epoch, by worker.
  std::vector<SharedClauses> shared_clauses_;
  Work sharing_due_at_ = 0;
  Work epoch_;
  Work work_ = 0;
  Work span_ = 0;
  std::size_t most_bytes_ = 0;
  /// The work at which the first one gets help.
  Work adding_workers_at_ = 0;
  std::size_t last_to_give_ = 0;
};

}  // namespace quadrat::internal
