#include "portfolio/clause_engine.hpp"

#include <exception>
#include <optional>
#include <utility>

#include "portfolio/pipeline.hpp"

namespace quadrat::internal {
namespace {

class ClauseEngine final : public Engine {
 public:
  ClauseEngine(const Formula& formula, const Options& options)
      : formula_(formula), options_(options) {
    constexpr double least_delay = 1e8;
    constexpr double work_per_literal = 3000;
    credit_ = -least_delay - work_per_literal * static_cast<double>(formula.size_as_clauses());
  }

  void pose(const Question& question) override {
    question_ = question;
    is_ready_ = false;
  }

  void work(Work turn) override {
    // Its two engines each take a whole round.
    credit_ += static_cast<double>(turn) / 2;
    if (credit_ <= 0 || is_too_large_) return;
    try {
      is_ready_ =
          pipeline().gets_ready_within(question_, static_cast<Work>(std::exchange(credit_, 0)));
    } catch (const Unsupported& cause) {
      // Only the envelope could still be counted on.
      if (options_.engine == EngineChoice::exact) throw;
      options_.remark(cause.what());
      is_too_large_ = true;
    }
  }

  Forecast forecast() const override { return {is_ready_ ? Stage::ready : Stage::exploring}; }
  bool is_committed() const override { return false; }

  Count count() override {
    const CountRequest& request = std::get<CountRequest>(question_);
    return pipeline().count(request.guarantee, {}, request.may_be_rounded);
  }

  SamplingMethod sample(std::uint64_t samples, const ModelSink& sink) override {
    return pipeline().sample({samples}, true, [&](std::span<const Lit> literals) {
      Model model(formula_.variable_count);
      for (const Lit lit : literals) model[lit.var()] = lit.is_positive();
      return sink({&model, 1});
    });
  }

 private:
  Pipeline& pipeline() {
    if (pipeline_) return *pipeline_;
    Formula formula = formula_;
    formula.multiplier = 1;
    Options options = options_;
    options.engines_left_out = {EngineChoice::tables, EngineChoice::hashing,
                                EngineChoice::envelope};
    // Its rivals' phases say more.
    options.progress = ignore_progress;
    return pipeline_.emplace(std::move(formula), std::move(options));
  }

  const Formula& formula_;
  const Options& options_;
  Question question_;
  double credit_;
  bool is_ready_ = false;
  bool is_too_large_ = false;
  std::optional<Pipeline> pipeline_;
};

}  // namespace

std::unique_ptr<Engine> make_clause_engine(const Formula& formula, const Options& options) {
  return std::make_unique<ClauseEngine>(formula, options);
}

}  // namespace quadrat::internal
