#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "circuit/circuit.hpp"
#include "core/formula.hpp"
#include "counter/options.hpp"
#include "counter/question.hpp"
#include "portfolio/inprocessing.hpp"
#include "portfolio/sample_decoder.hpp"
#include "portfolio/simplified.hpp"
#include "preprocess/preprocess.hpp"
#include "preprocess/projected_cnf.hpp"
#include "quadrat/count.hpp"
#include "sampler/request.hpp"

namespace quadrat::internal {

/// Carries one formula through preprocessing to the scheduler, and its answers back to the user's
/// variables. Shared steps are done only once. After an exception it is of no use.
class Pipeline {
 public:
  explicit Pipeline(std::shared_ptr<const Formula> formula, Options options = {},
                    Inprocessing::Pace pace = {});
  explicit Pipeline(Formula formula, Options options = {}, Inprocessing::Pace pace = {})
      : Pipeline(std::make_shared<const Formula>(std::move(formula)), std::move(options), pace) {}
  virtual ~Pipeline();

  const Formula& formula() const { return *formula_; }

  /// An independent support of the projection, in rising order; empty if there are no solutions.
  /// It includes every projected variable that has weights, so that it keeps the weighted count.
  std::vector<Var> support(bool minimal = false);

  SimplifiedFormula simplify();

  /// Each call makes random choices of its own. `tell` hears of closer bounds as they are found.
  /// A weighted count is exact unless it `may_estimate`, has tables, or the chosen engine
  /// estimates.
  /// Throws Unsupported if the chosen engine cannot answer.
  virtual Count count(const Guarantee& guarantee = {},
                      const std::function<void(const Bounds&)>& tell = {},
                      bool may_estimate = false);

  /// Samples cover the projection, or with `full` all variables. Throws NoSolutions, and
  /// Unsupported also for negative weights. The guarantee is proved for each call on its own.
  virtual SamplingMethod sample(const SampleRequest& request, bool full, const SampleSink& sink);

  /// Works towards the answer for about this long. Once it returns true, the answer is at hand.
  bool gets_ready_within(const Question& question, Work work);

  // These need options that keep the projection.

  /// A circuit whose variables are the places in the projection. It is null if the request's limits
  /// are reached first.
  virtual std::shared_ptr<const Circuit> compile(CompileRequest request);
  /// The formula as the engines have it now.
  ProjectedCnf projected_cnf();

  /// A rough measure of its work so far.
  virtual double spent() const;

 protected:
  const Options& options() const { return options_; }
  /// Throws if no engine could draw them.
  void require_samples(const SampleRequest& request) const;
  /// No weight may be negative, nor belong to a table.
  Bounds bounds_before_preprocessing() const;
  /// Makes it usable again after `after_round_` has thrown.
  void discard_engines();

  /// Hears the length of each round that leaves no engine ready.
  std::function<void(double length)> after_round_;

 private:
  struct Prepared;

  Prepared& prepared(Effort effort);
  Reduction reduced(Effort effort);
  /// Starts afresh if an exact count is wanted from a search that has been allowed to round.
  void settle_rounding(const CountRequest& request);
  void adopt(Effort effort, Preprocessed result);
  /// Calls `question(state, interlude)`, and again for each smaller formula that inprocessing finds
  /// meanwhile.
  auto answer(auto question);

  std::shared_ptr<const Formula> formula_;
  Options options_;
  Phases phases_;
  Inprocessing inprocessing_;
  /// How many formulas engines have been given.
  unsigned generations_ = 0;
  bool may_round_ = false;
  double spent_on_earlier_ = 0;
  std::unique_ptr<Prepared> prepared_;
};

}  // namespace quadrat::internal
