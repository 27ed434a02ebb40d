#pragma once

#include <memory>
#include <optional>

#include "portfolio/best_bounds.hpp"
#include "portfolio/pipeline.hpp"
#include "portfolio/scheduler.hpp"

namespace quadrat::internal {

/// Weighted tables are contracted at once if that takes less work than this, about a minute's. A
/// certain answer is worth the wait.
inline constexpr double patience_for_certainty = 6e10;

/// Counts and samples a formula that has tables. Spelling those out as clauses may take far longer
/// than the answer, so it first lets the tables engine and the envelope work on them as they are.
/// The other engines join the race late, with a pipeline of their own.
class TablePipeline final : public Pipeline {
 public:
  /// The formula must suit a factor graph.
  TablePipeline(std::shared_ptr<const Formula> formula, Options options);

  Count count(const Guarantee& guarantee, const std::function<void(const Bounds&)>& tell,
              bool may_estimate) override;
  SamplingMethod sample(const SampleRequest& request, bool full, const SampleSink& sink) override;
  double spent() const override;

 private:
  /// Returns null if the question is left to the clauses alone.
  Scheduler* race_for(const Question& question);
  std::vector<std::unique_ptr<Engine>> make_engines();

  /// Whether the envelope can take the tables. If not, only the clauses can give an estimate.
  bool suits_envelope_;
  /// How much work a certain answer is worth, for the present question.
  double patience_ = 0;
  BestBounds bounds_;
  std::optional<Scheduler> race_;
};

bool suits_table_pipeline(const Formula& formula, EngineChoice engine);

}  // namespace quadrat::internal
