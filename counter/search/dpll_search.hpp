#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "counter/search/component_cache.hpp"
#include "counter/search/component_stack.hpp"
#include "counter/search/job.hpp"
#include "counter/search/problem.hpp"
#include "counter/search/shared_cache.hpp"
#include "counter/search/trace.hpp"
#include "sat/cdcl/cdcl_core.hpp"
#include "sat/cdcl/oracle.hpp"

namespace quadrat::internal {

/// One worker. It counts a job by branching, splitting into components and caching their counts. It
/// keeps its own stack, so it can be paused, and no formula is too deep for it.
class DpllSearch {
 public:
  struct Heuristics {
    /// They are added to the variables' branching scores.
    std::vector<double> bonuses;
    /// Once this share of the recent components has had no solution, the oracle is asked about a
    /// component before it is counted.
    double failure_rate_for_oracle = 0.05;
  };

  /// Without a `segment` it keeps no trace.
  DpllSearch(const SearchProblem& problem, const Heuristics& heuristics, ComponentCache& own,
             SharedCache& shared, Trace::Segment* segment);

  /// Drops the last job, with all that is left in its own cache.
  void begin(const Job& job);
  /// Searches until the job is done or `work()` reaches `limit`, and returns whether it is done.
  bool run_until(Work limit);
  Outcome take_outcome();

  /// Looks for a model that extends the present assignment. With one, no branch under way can fail,
  /// so all that is in its own cache is certain.
  bool find_model(Work budget);
  /// Leaves the outermost component under way that another worker has finished, if there is one.
  void skip_what_is_known();
  SharedClauses export_clauses() { return cdcl_.export_clauses(); }
  void import_clauses(const SharedClauses& shared_clauses) { cdcl_.import_clauses(shared_clauses); }
  /// Narrows the job to one branch, if it has come as far as that.
  std::optional<Handover> hand_over();

  Work work() const { return cdcl_.work() + oracle_.work() + components_.work() + work_; }

 private:
  /// A component that is being counted.
  struct Frame {
    std::size_t component = 0;
    Lit decision;
    bool is_on_second_branch = false;
    /// The oracle has found a model of it, which the first branch follows.
    bool is_checked = false;
    /// Over the branches that are finished.
    ScaledInteger sum;
    bool is_satisfiable = false;
    /// For the trace: the first `kept` of them had solutions.
    std::array<OpenBranch, 2> finished;
    unsigned kept = 0;

    /// The branch under way.
    OpenBranch branch;
    bool branch_failed = false;
    std::size_t first_child = 0;
    std::size_t next_child = 0;
    std::uint64_t cache_time = 0;
    Trace::Node trace_size = 0;
  };

  Frame& top() { return frames_[depth_]; }
  bool keeps_trace() const { return segment_ != nullptr; }
  void shorten(ScaledInteger& number) const {
    if (problem_.may_round) number.shorten();
  }
  void count_next_child();
  void ask_oracle(Work budget);
  void take_model();
  void branch();
  void open_branch(bool propagated);
  void weigh_branch();
  void close_branch();
  void finish_component();

  /// The trail's level in the branch of that frame.
  std::uint32_t level_at(std::size_t depth) const {
    return job_level_ + static_cast<std::uint32_t>(depth);
  }
  /// For some children of the root.
  Job job_for(std::size_t first_child, std::size_t end);

  const SearchProblem& problem_;
  double failure_rate_for_oracle_;
  ComponentCache& cache_;
  SharedCache& shared_;
  Trace::Segment* segment_;
  CdclCore cdcl_;
  Oracle oracle_;
  ComponentStack components_;
  /// The frame at `root_` is the job, and has just one branch. Those before it are handed over, and
  /// those beyond `depth_` are kept for their storage.
  std::vector<Frame> frames_;
  std::size_t root_ = 0;
  std::size_t depth_ = 0;
  std::uint32_t job_level_ = 0;
  /// Those of the component on top, while a branch is being opened.
  FlatArray<Var> variables_;
  /// Whether the component on top is with the oracle.
  bool is_asking_ = false;
  /// The share of the last thousand or so components that had no solution.
  double failure_rate_ = 0;
  Work work_ = 0;
};

}  // namespace quadrat::internal
