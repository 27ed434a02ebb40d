#pragma once

#include <functional>
#include <map>
#include <memory>

#include "portfolio/pipeline.hpp"
#include "quadrat/results.hpp"
#include "queries/best/best_solutions.hpp"
#include "queries/circuits.hpp"
#include "queries/evaluate/batch_evaluator.hpp"
#include "queries/lister.hpp"

namespace quadrat::internal {

/// All that a session keeps between calls. It sends each question to a circuit, if one can answer
/// it, and otherwise to a pipeline. It can still be used after any exception.
class Workspace {
 public:
  /// The formula must outlive it, and each change must be noted.
  Workspace(const Formula& formula, Options options);

  const Formula& formula() const { return formula_; }
  const Circuits& circuits() const { return circuits_; }
  /// For another workspace, whose random choices are independent of this one's.
  Options options_with_new_seed();
  /// For the pipelines that are made from now on.
  Options& options() { return options_; }
  void note_new_clauses();
  void note_new_weights();

  void with_pipeline(const Assumptions& assumptions,
                     const std::function<void(Pipeline&)>& question);

  Count count(const Assumptions& assumptions, const CountOptions& request);
  SamplingMethod sample(const Assumptions& assumptions, const SampleRequest& request, bool full,
                        const SampleSink& sink);
  /// "Distinct samples" in docs/guarantees.md.
  SamplingMethod sample_distinct(const Assumptions& assumptions, const SampleRequest& request,
                                 bool full, const SampleSink& sink);
  /// Tries for exact ones, and failing that asks for samples: "Marginals" in docs/guarantees.md.
  /// The shares of a circuit's outputs follow those of the projection.
  Marginals marginals(const Assumptions& assumptions, const Guarantee& guarantee,
                      bool with_outputs);
  /// The variables are in rising order. With a `budget`, it leaves out literals that are hard to
  /// prove.
  std::vector<Lit> backbone(const Assumptions& assumptions, std::span<const Var> variables,
                            Work budget = unlimited);
  Best best(const Assumptions& assumptions, const BestRequest& request);
  Evaluation evaluate(const Assumptions& assumptions, std::span<const double> weights,
                      std::size_t vectors, bool wants_gradients);
  /// One that serves the assumptions. It compiles if it has to.
  Reasoner& reasoner(const Assumptions& assumptions);
  std::unique_ptr<Lister> lister(const Assumptions& assumptions);
  std::shared_ptr<const Circuit> compile(const Assumptions& assumptions);

 private:
  void adopt_given_circuit();
  /// None of the assumptions is projected.
  ArithmeticCircuit arithmetic_under(const Assumptions& assumptions);
  Pipeline& pipeline_under(const Assumptions& assumptions);
  bool may_use_circuits();
  /// A circuit to use in place of a pipeline, or null.
  Reasoner* shortcut(const Assumptions& assumptions, bool counts);
  /// `question` returns whether the exact engine has answered.
  void ask_pipeline(const Assumptions& assumptions, const std::function<bool(Pipeline&)>& question);
  /// Drops the compilations that an exception or a late cancellation has cut short.
  auto guarded(auto compile);
  Marginals projected_marginals(const Assumptions& assumptions, const Guarantee& guarantee);
  Marginals output_marginals(const Assumptions& assumptions, const Guarantee& guarantee);
  /// Also tells how the samples were drawn.
  std::pair<Marginals, SamplingMethod> estimate_marginals(const Assumptions& assumptions,
                                                          const SampleRequest& request);
  RandomStream next_stream();

  const Formula& formula_;
  Options options_;
  /// One for the formula, and one for the latest assumptions. A clause or an assumption can undo a
  /// simplification, so each needs its own.
  std::map<Assumptions, std::unique_ptr<Pipeline>> pipelines_;
  std::uint64_t pipelines_made_ = 0;
  Circuits circuits_;
  /// With the assumptions that are built into it.
  std::optional<std::pair<Assumptions, std::unique_ptr<BatchEvaluator>>> batches_;
  std::uint64_t streams_ = 0;
  /// The work of the latest answer from a pipeline, if the exact engine gave it, and otherwise 0.
  double exact_work_ = 0;
};

}  // namespace quadrat::internal
