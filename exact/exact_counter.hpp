#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/gang.hpp"
#include "exact/branch_search.hpp"
#include "exact/job_tree.hpp"
#include "exact/problem.hpp"
#include "exact/remote_searchers.hpp"
#include "exact/searcher.hpp"
#include "exact/shared_cache.hpp"
#include "exact/trace.hpp"

namespace quadrat::internal {

struct ExactCount {
  Gaussian count;
  /// Weights can make the count 0 although there are solutions.
  bool is_satisfiable = false;
  /// Filled only if it was asked for.
  Trace trace;
  /// The trace's node for the whole problem.
  Trace::NodeId root = 0;
};

/// How long workers go between their meetings.
struct Strides {
  Work shortest = 100'000;
  Work longest = 4'000'000;
  /// The first one works alone for so many of the shortest, and for longer on a large problem.
  Work alone = 40;
};

/// Those who can help a search.
struct Helpers {
  explicit Helpers(unsigned local = 1, Strides pace = {}, Crew* remote = nullptr)
      : threads(local),
        strides(pace),
        crew(remote),
        gang(local + (remote != nullptr ? remote->size() : 0)) {}

  unsigned threads;
  Strides strides;
  Crew* crew;
  /// A member for each thread, and one to wait for each of the crew.
  Gang gang;
  /// It serves one search at a time, and only while this lives.
  std::weak_ptr<RemoteSearchers> crew_in_use;
};

/// One search, by one worker at first and by a whole gang if it lasts. Workers meet after equal
/// amounts of work, and only then exchange jobs and counts. So the trace and the work are the same
/// in every run, whatever the threads' timing.
class ExactCounter {
 public:
  ExactCounter(const ExactProblem& problem, BranchSearch::Habits habits, bool keeps_trace,
               Helpers& helpers);

  /// Searches until it has the count or `work()` reaches `limit`. The caches and all workers but
  /// the first stay within `bytes`.
  std::optional<ExactCount> run_until(Work limit, std::size_t bytes);

  /// Of all workers together.
  Work work() const { return work_; }
  /// What it would have taken with a core for each: the longest work in each stride.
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
    /// Of the latest stride.
    Report report = {};
  };

  unsigned worker_count() const { return static_cast<unsigned>(workers_.size()); }
  std::size_t bytes_per_worker() const;
  void hire_local();
  void hire_threads_if_due(std::size_t bytes);
  void hire_crew_if_due();
  void deal_jobs();
  void take_stride(Work length, std::size_t bytes);
  void share_counts();
  void collect_outcomes();
  Trace::Shelf* shelf(unsigned number) { return keeps_trace_ ? &trace_.shelf(number) : nullptr; }

  const ExactProblem& problem_;
  BranchSearch::Habits habits_;
  bool keeps_trace_;
  Helpers& helpers_;
  Strides strides_;
  /// A shelf for each worker, and the last for the tree.
  Trace trace_;
  SharedCache shared_;
  JobTree tree_;
  std::shared_ptr<RemoteSearchers> remote_;
  /// Those of this process come first.
  std::vector<Worker> workers_;
  unsigned local_count_ = 0;
  /// Of the latest stride, by worker.
  std::vector<Lessons> lessons_;
  Work lessons_due_at_ = 0;
  Work stride_;
  Work work_ = 0;
  Work span_ = 0;
  std::size_t most_bytes_ = 0;
  /// The work at which the first one gets help.
  Work hiring_at_ = 0;
  std::size_t last_to_give_ = 0;
};

}  // namespace quadrat::internal
