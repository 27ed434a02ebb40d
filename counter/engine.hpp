#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "core/work.hpp"
#include "counter/counted_components.hpp"
#include "counter/problem.hpp"
#include "counter/question.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {

/// How far an engine has come with the question.
enum class Stage {
  /// It cannot tell whether it will ever finish.
  exploring,
  /// It has a plan that it expects to finish.
  on_course,
  /// It can deliver.
  ready,
  /// It can deliver exactly, and at once, for this question and any other.
  solved,
};

struct Forecast {
  Stage stage = Stage::exploring;
  /// Once it is ready for samples. It must not depend on any that it has drawn.
  double work_per_sample = 0;
  /// While it is on course: what it expects the whole answer to cost each of its workers.
  double work = 0;
  /// Further turns are of no use to it unless it gets more memory.
  bool is_stuck = false;
};

/// One way of answering questions about a Problem. All that it does must follow from the seed and
/// from these calls, never from timing. It is called from one thread at a time.
class Engine {
 public:
  virtual ~Engine() = default;

  /// Its part of the chances to be wrong, as the portfolio deals them. A count's delta is scaled by
  /// it before it is posed; `Bounds::risk` the engine has to scale itself.
  double share_of_risk() const { return share_of_risk_; }
  void set_share_of_risk(double share) { share_of_risk_ = share; }

  /// Turns to a question, with random streams that no earlier answer has used.
  virtual void pose(const Question& question) = 0;
  /// The question needs no more work, and none may go on in the background. What the engine has
  /// learnt stays for the next.
  virtual void withdraw() {}

  /// Works for about this long, or until it is ready. It is charged for every step, and a step that
  /// is too large waits until enough turns are saved up. An engine with no rival may ignore its
  /// turn.
  virtual void work(Work turn) = 0;
  virtual Forecast forecast() const = 0;
  /// Whether it may have made a random choice that its answer will rest on. Its share of delta is
  /// then spent, so the problem is no longer replaced by a smaller one.
  virtual bool is_committed() const = 0;
  /// From now on none of its tables should grow beyond this, even if that slows or halts it.
  virtual void keep_within(std::size_t /*bytes*/) {}

  /// What it knows for certain so far. While it works, the list only grows. Once it is ready for a
  /// CompileRequest, they are the whole problem, and each has its circuit.
  virtual const CountedComponents& counted_components() const {
    static const CountedComponents none;
    return none;
  }
  /// Offers a rival's components. It may take them, and work on the rest alone, but only until it
  /// has made a random choice that an answer rests on. It answers for the whole problem either way.
  virtual void offer(const CountedComponents& /*components*/) {}

  // Once it is ready.

  /// With the weights scaled to whole numbers. The reduction's factor undoes that.
  virtual Count count() = 0;
  /// The next samples: so many, or with `batch` perhaps more. Throws NoSolutions.
  virtual SamplingMethod sample(std::uint64_t samples, const ModelSink& sink) = 0;

 private:
  double share_of_risk_ = 0;
};

/// What an engine says about itself. portfolio/engines.cpp lists these.
struct EngineKind {
  /// For error messages.
  std::string_view name;
  /// The value of `--engine` that selects it.
  EngineChoice choice;
  /// The most general weights that it accepts.
  WeightKind weights;
  /// Every engine counts and samples. This says whether it accepts a CompileRequest too.
  bool compiles;
  std::unique_ptr<Engine> (*make)(Problem& problem, bool has_rivals);
  /// The engines of a race share delta in this proportion, and 0 keeps one out of the race. It is
  /// null for an exact engine.
  double (*claim_to_risk)(const Problem& problem) = nullptr;

  bool accepts(const Question& question) const {
    return compiles || !std::holds_alternative<CompileRequest>(question);
  }
};

}  // namespace quadrat::internal
