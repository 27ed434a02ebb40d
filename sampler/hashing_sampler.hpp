#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/progress.hpp"
#include "core/random.hpp"
#include "counter/approximate_counter.hpp"
#include "hashing/survey.hpp"
#include "hashing/worker.hpp"
#include "sampler/request.hpp"
#include "sampler/slot_plan.hpp"

namespace quadrat::internal {

/// Samples the solutions on the workers' support: Theorem 2 of docs/guarantees.md.
/// Each call goes on where the last one stopped, with fresh randomness.
class HashingSampler {
 public:
  HashingSampler(Workers& workers, const Survey& survey, std::uint64_t seed,
                 Progress progress = ignore_progress);

  struct Strategy {
    SamplingMethod method = SamplingMethod::listing;
    SlotPlan slots = {};
    /// As the survey predicts it.
    double work_per_sample = 0;
  };

  /// Chooses the method that the survey shows to be cheapest, and lists or counts if that needs it.
  Strategy prepare(const SampleRequest& request);
  /// Only whole cells may give more than `samples`. Throws NoSolutions.
  void draw(const Strategy& strategy, std::uint64_t samples, const ModelSink& sink);

 private:
  /// Makes samples from one random stream. It may stop early once it has the number given.
  using Trial = std::function<std::vector<Model>(Worker&, RandomStream&, std::uint64_t)>;

  void run_trials(std::uint64_t samples, bool may_exceed, const Trial& trial,
                  const ModelSink& sink);
  void sample_from_list(std::uint64_t samples, const ModelSink& sink);
  void sample_by_rejection(std::uint64_t samples, const ModelSink& sink);
  void sample_by_slots(const SlotPlan& plan, bool whole_cells, std::uint64_t samples,
                       const ModelSink& sink);
  void try_to_list(double most);
  mpz_class bound_count(const Guarantee& guarantee);

  Workers& workers_;
  const Survey& survey_;
  std::uint64_t seed_;
  Progress progress_;
  std::optional<std::vector<Model>> all_solutions_;
  std::uint64_t next_trial_ = 0;

  struct CountBound {
    mpz_class bound;
    Guarantee guarantee;
  };
  std::optional<CountBound> count_bound_;
  std::uint32_t bounds_taken_ = 0;
};

}  // namespace quadrat::internal
