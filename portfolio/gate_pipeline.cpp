#include "portfolio/gate_pipeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <utility>

#include "circuit/whole_weights.hpp"
#include "core/places.hpp"
#include "counter/counted_components.hpp"
#include "counter/diagram/single_sum.hpp"
#include "sampler/circuit_sampler.hpp"

namespace quadrat::internal {
namespace {

struct Overtaken : std::exception {};

}  // namespace

GatePipeline::GatePipeline(std::shared_ptr<const Formula> formula, Options options)
    : Pipeline(std::move(formula), std::move(options)),
      race_(this->formula(), this->options().cache_bytes) {}

template <class Answer>
std::optional<Answer> GatePipeline::unless_overtaken(const std::function<Answer()>& ask_others) {
  // About what preprocessing takes, within limits.
  constexpr double least_head_start = 5e7;
  constexpr double most_head_start = 5e8;
  const double head_start =
      least_head_start + 3000 * static_cast<double>(formula().size_as_clauses());
  // About as many engines as take a whole round.
  constexpr double rivals = 3;
  if (!std::exchange(has_had_head_start_, true)) {
    options().progress("building a decision diagram", 0, 0);
    diagram_ = race_.work(std::min(head_start, most_head_start));
  }
  if (diagram_ != nullptr) return std::nullopt;
  after_round_ = [this](double length) {
    diagram_ = race_.work(rivals * length);
    if (diagram_ != nullptr) throw Overtaken();
  };
  std::optional<Answer> answer;
  try {
    answer = ask_others();
  } catch (const Overtaken&) {
    discard_engines();
  }
  after_round_ = nullptr;
  return answer;
}

Count GatePipeline::count(const Guarantee& guarantee,
                          const std::function<void(const Bounds&)>& tell, bool may_estimate) {
  guarantee.validate();
  if (tell) tell(bounds_before_preprocessing());
  const WholeWeights weights(formula());
  // It runs alone, so it may delay an estimate by only so much.
  Work worth = may_estimate ? 1'000'000'000 : 10'000'000'000;
  if (options().engine == EngineChoice::exact) worth = unlimited;
  std::optional<mpz_class> whole =
      count_single_sum(formula(), weights.literals, options().cache_bytes, worth);
  // Only the diagram can tell whether a count of 0 has solutions that weigh nothing.
  if (whole && *whole > 0) {
    options().remark("counted by the totals of a single sum");
  } else {
    const auto ask_others = [&] { return Pipeline::count(guarantee, tell, may_estimate); };
    if (auto found = unless_overtaken<Count>(ask_others)) return std::move(*found);
    options().remark(
        fmt::format("counted by a decision diagram of {} nodes", diagram_->bdd.size()));
    whole = diagram_->count(weights.literals);
  }
  const mpq_class value = formula().multiplier * weights.scale * *whole;
  if (tell) tell({value, value, value});
  return {value, true, *whole > 0 || diagram_->has_solutions(), value, value};
}

SamplingMethod GatePipeline::sample(const SampleRequest& request, bool full,
                                    const SampleSink& sink) {
  const auto ask_others = [&] { return Pipeline::sample(request, full, sink); };
  if (full && formula().projected_count() < formula().variable_count) return ask_others();
  require_samples(request);
  if (const auto method = unless_overtaken<SamplingMethod>(ask_others)) return *method;

  if (!diagram_->has_solutions()) throw NoSolutions();
  if (!chances_) {
    WholeWeights weights(formula());
    if (weights.scale == 0) throw weightless_solutions();
    chances_.emplace(*circuit(), std::move(weights.literals));
  }
  if (chances_->is_weightless()) throw weightless_solutions();
  RandomStream random({options().seed, Purpose::diagram_draws}, streams_++);
  draw_samples(*chances_, formula(), request.samples, random, sink, options().progress);
  return SamplingMethod::trace;
}

std::shared_ptr<const Circuit> GatePipeline::compile(CompileRequest request) {
  using Answer = std::shared_ptr<const Circuit>;
  const auto found = unless_overtaken<Answer>([&] { return Pipeline::compile(request); });
  return found ? *found : circuit();
}

const std::shared_ptr<const Circuit>& GatePipeline::circuit() {
  if (!circuit_) circuit_ = std::make_shared<const Circuit>(diagram_->circuit());
  return circuit_;
}

}  // namespace quadrat::internal
