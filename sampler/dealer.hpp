#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <vector>

#include "counter/approximate_counter.hpp"
#include "sampler/trial.hpp"

namespace quadrat::internal {

/// Given the samples of each trial in turn. Returns whether it wants more.
using TrialSink = std::function<bool(const std::vector<Model>&)>;

/// Shares out rounds and trials among the process's own workers. A cluster overrides it to use
/// others as well. The results are the same either way.
class Dealer {
 public:
  virtual ~Dealer() = default;

  virtual unsigned remote_workers() const { return 0; }

  virtual Estimate count(Workers& workers, const Survey& survey, const CountingPlan& plan,
                         const StreamKey& streams, const Progress& progress);

  /// The sink lowers `wanted` as it goes. A trial that reads it early only makes samples too many.
  virtual void run_trials(Workers& workers, const Survey& survey, const Trials& trials,
                          const std::atomic<std::uint64_t>& wanted, const TrialSink& sink);
};

}  // namespace quadrat::internal
