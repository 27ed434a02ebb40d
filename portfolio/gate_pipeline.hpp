#pragma once

#include <memory>
#include <optional>

#include "circuit/chances.hpp"
#include "counter/diagram/diagram_race.hpp"
#include "portfolio/pipeline.hpp"

namespace quadrat::internal {

/// Answers for a formula with gates or sums. Its decision diagram is built from those as they are,
/// so it gets a head start before any preprocessing, and then a turn after each round of the other
/// engines.
class GatePipeline final : public Pipeline {
 public:
  /// The formula must suit a diagram.
  GatePipeline(std::shared_ptr<const Formula> formula, Options options);

  Count count(const Guarantee& guarantee, const std::function<void(const Bounds&)>& tell,
              bool may_estimate) override;
  SamplingMethod sample(const SampleRequest& request, bool full, const SampleSink& sink) override;
  std::shared_ptr<const Circuit> compile(CompileRequest request) override;
  double spent() const override { return Pipeline::spent() + race_.spent(); }

 private:
  /// Returns `ask_others()`, or nothing if the diagram is finished first.
  template <class Answer>
  std::optional<Answer> unless_overtaken(const std::function<Answer()>& ask_others);
  const std::shared_ptr<const Circuit>& circuit();

  DiagramRace race_;
  bool has_had_head_start_ = false;
  const Diagram* diagram_ = nullptr;
  std::shared_ptr<const Circuit> circuit_;
  std::optional<Chances> chances_;
  std::uint64_t streams_ = 0;
};

}  // namespace quadrat::internal
