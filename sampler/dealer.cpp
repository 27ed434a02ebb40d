#include "sampler/dealer.hpp"

#include "core/ordered_tasks.hpp"

namespace quadrat::internal {

Estimate Dealer::count(Workers& workers, const Survey& survey, const CountingPlan& plan,
                       const StreamKey& streams, const Progress& progress) {
  return count_by_hashing(workers, survey, plan, streams, progress);
}

void Dealer::run_trials(Workers& workers, const Survey&, const Trials& trials,
                        const std::atomic<std::uint64_t>& wanted, const TrialSink& sink) {
  run_in_order(
      static_cast<unsigned>(workers.size()), unlimited,
      [&](unsigned worker, std::uint64_t index) {
        return trials.run(index, workers[worker], wanted);
      },
      sink);
}

}  // namespace quadrat::internal
