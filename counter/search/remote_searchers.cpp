#include "counter/search/remote_searchers.hpp"

#include <utility>

#include "core/parallel/dispatcher.hpp"

namespace quadrat::internal {

// The bindings fail to compile when a member is added and not named here.

void serialize(auto& archive, Job& job) {
  auto& [assignment, variables] = job;
  archive(assignment, variables);
}

// The other members serve the trace, which remote searchers do not keep.
void serialize(auto& archive, OpenBranch& branch) { archive(branch.count); }

void serialize(auto& archive, Handover& handover) {
  auto& [counted, siblings, key, other_branch, other_outcome] = handover;
  archive(counted, siblings, key, other_branch, other_outcome);
}

void serialize(auto& archive, SharedClauses& shared_clauses) {
  auto& [clauses, activity] = shared_clauses;
  archive(clauses, activity);
}

void serialize(auto& archive, EpochOrder& order) {
  auto& [job, length, bytes, is_alone, shared_clauses, asks_for_clauses] = order;
  archive(job, length, bytes, is_alone, shared_clauses, asks_for_clauses);
}

void serialize(auto& archive, Report& report) {
  auto& [work, is_done, outcome, has_model, shared_clauses] = report;
  archive(work, is_done, outcome, has_model, shared_clauses);
}

void serialize(auto& archive, SearchProblem& problem) {
  auto& [cnf, counted, weights, defined, may_round] = problem;
  archive(cnf, counted, weights, defined, may_round);
}

void serialize(auto& archive, DpllSearch::Heuristics& heuristics) {
  auto& [bonuses, failure_rate_for_oracle] = heuristics;
  archive(bonuses, failure_rate_for_oracle);
}

struct SearchSetup {
  SearchProblem problem;
  DpllSearch::Heuristics heuristics;
  /// It sends only the largest of its counts, one in so many, as each process must take in all.
  unsigned sends_one_in = 1;

  void serialize(auto& archive) { archive(problem, heuristics, sends_one_in); }
};

/// A searcher as the other process holds it.
class HostedSearcher {
 public:
  explicit HostedSearcher(const std::string& setup) : setup_(decode<SearchSetup>(setup)) {
    certain_.cut_into(1);
  }

  /// Returns the report, and counts for the others.
  std::pair<Report, std::string> run_epoch(EpochOrder order, const std::string& counts) {
    order.bytes = certain_.leave_room(order.bytes, 1);
    certain_.take_from(decode<ComponentCache>(counts), 0);
    Report report = searcher_.run_epoch(order);
    ComponentCache largest;
    if (report.has_model) {
      certain_.take_from(searcher_.cache(), 0);
      largest.take_largest_from(searcher_.cache(), setup_.sends_one_in);
    }
    return {std::move(report), encode(largest)};
  }
  std::optional<Handover> hand_over() { return searcher_.hand_over(); }
  /// A search that is cancelled never goes on.
  void recover() {}

 private:
  SearchSetup setup_;
  SharedCache certain_;
  LocalSearcher searcher_{setup_.problem, setup_.heuristics, certain_, nullptr};
};

struct EpochTask {
  EpochOrder order;
  std::string counts;

  auto run(HostedSearcher& searcher) const { return searcher.run_epoch(order, counts); }
  void serialize(auto& archive) { archive(order, counts); }
};

struct HandoverTask {
  auto run(HostedSearcher& searcher) const { return searcher.hand_over(); }
};

class RemoteSearchers::Proxy final : public Searcher {
 public:
  Proxy(RemoteSearchers& all, unsigned number) : all_(all), number_(number) {}

  Report run_epoch(const EpochOrder& order) override {
    auto [report, counts] = ask(EpochTask{order, all_.published_});
    counts_ = decode<ComponentCache>(std::move(counts));
    return std::move(report);
  }
  std::optional<Handover> hand_over() override { return ask(HandoverTask{}); }
  const ComponentCache& cache() const override { return counts_; }

 private:
  template <class Task>
  auto ask(const Task& task) -> decltype(task.run(std::declval<HostedSearcher&>())) {
    return Dispatcher<HostedSearcher>::perform_at(all_.remote_workers_, number_, all_.setup_, task);
  }

  RemoteSearchers& all_;
  unsigned number_;
  ComponentCache counts_;
};

RemoteSearchers::RemoteSearchers(RemoteWorkers& remote_workers, const SearchProblem& problem,
                                 const DpllSearch::Heuristics& heuristics)
    : remote_workers_(remote_workers), published_(encode(ComponentCache())) {
  setup_ =
      std::make_shared<const std::string>(encode(SearchSetup{problem, heuristics, size() + 1}));
}

std::unique_ptr<Searcher> RemoteSearchers::searcher(unsigned number) {
  return std::make_unique<Proxy>(*this, number);
}

void RemoteSearchers::pass_on(const Searcher& searcher, bool is_remote) {
  unpublished_.take_largest_from(searcher.cache(), is_remote ? 1 : size() + 1);
}

void RemoteSearchers::publish() {
  published_ = encode(unpublished_);
  unpublished_.clear();
}

}  // namespace quadrat::internal
