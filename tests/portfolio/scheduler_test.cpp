// The scheduler alone, with engines that only keep count of their turns.

#include "portfolio/scheduler.hpp"

#include <gtest/gtest.h>

#include <deque>

#include "quadrat/errors.hpp"

namespace quadrat::internal::testing {
namespace {

struct Script {
  /// The work after which it is on course, and after which it has finished.
  double explores_for = 1e30;
  double needs = 1e30;
  Stage ends_as = Stage::ready;
  double work_per_sample = 0;

  double delta = 0;
  double worked = 0;
  std::size_t room = 0;
  std::uint64_t drawn = 0;
};

class ScriptedEngine final : public Engine {
 public:
  ScriptedEngine(Script& script, unsigned answer) : script_(script), answer_(answer) {}

  void pose(const Question& question) override {
    if (const auto* request = std::get_if<CountRequest>(&question)) {
      script_.delta = request->guarantee.delta;
    }
  }
  void work(Work turn) override {
    script_.worked = std::min(script_.needs, script_.worked + static_cast<double>(turn));
  }
  Forecast forecast() const override {
    if (script_.worked >= script_.needs) return {script_.ends_as, script_.work_per_sample};
    if (script_.worked < script_.explores_for) return {Stage::exploring};
    return {.stage = Stage::on_course, .work = script_.needs};
  }
  bool is_committed() const override { return script_.worked >= script_.explores_for; }
  void keep_within(std::size_t bytes) override { script_.room = bytes; }
  Count count() override { return {answer_, script_.ends_as == Stage::solved, true, 0, 0}; }
  SamplingMethod sample(std::uint64_t samples, const ModelSink& sink) override {
    script_.drawn += samples;
    sink(std::vector<Model>(samples));
    return script_.ends_as == Stage::solved ? SamplingMethod::trace : SamplingMethod::slots;
  }

 private:
  Script& script_;
  unsigned answer_;
};

constexpr unsigned first_answer = 1'000'000;

/// Each engine's count is `first_answer` plus its place.
Scheduler scheduler_of(std::deque<Script>& scripts, unsigned workers,
                       Scheduler::Literals literals = {}) {
  std::vector<std::unique_ptr<Engine>> engines;
  engines.reserve(scripts.size());
  for (Script& script : scripts) {
    engines.push_back(std::make_unique<ScriptedEngine>(script, first_answer + engines.size()));
    engines.back()->set_share_of_risk(1.0 / static_cast<double>(scripts.size()));
  }
  return Scheduler(std::move(engines), literals, workers, ignore_progress);
}

TEST(Scheduler, AnEasyProblemIsLeftToTheFirstEngine) {
  std::deque<Script> scripts{{.needs = 1000, .ends_as = Stage::solved}, {.needs = 1}};
  EXPECT_EQ(scheduler_of(scripts, 2).count({})->value, first_answer);
  EXPECT_EQ(scripts[1].worked, 0);
}

TEST(Scheduler, AnEngineIsPosedOnlyItsShareOfDelta) {
  std::deque<Script> scripts(2, {.needs = 1000});
  scheduler_of(scripts, 1).count({{0.8, 0.5}});
  for (const Script& script : scripts) EXPECT_EQ(script.delta, 0.25);
}

TEST(Scheduler, OfThreeEnginesTheQuickestAnswers) {
  for (const unsigned workers : {1, 2}) {
    for (unsigned quickest = 0; quickest < 3; ++quickest) {
      std::deque<Script> scripts(3, {.needs = 1e10});
      scripts[quickest].needs = 1e9;
      EXPECT_EQ(scheduler_of(scripts, workers).count({})->value, first_answer + quickest);
      for (const Script& script : scripts) EXPECT_LT(script.worked, 1.3e9);
    }
  }
}

TEST(Scheduler, TheQuickerEngineGetsAThirdOfTheWorkWhicheverIsOnCourse) {
  for (const double needs : {1e8, 1e9, 1e11}) {
    for (const unsigned quicker : {0, 1}) {
      std::deque<Script> scripts{{.ends_as = Stage::solved}, {.explores_for = 1e6}};
      scripts[quicker].needs = needs;
      EXPECT_EQ(scheduler_of(scripts, 1).count({})->value, first_answer + quicker);
      EXPECT_LT(scripts[0].worked + scripts[1].worked, 3 * needs + 5e7);
    }
  }
}

TEST(Scheduler, AnEngineGetsLittleMemoryOnlyOnceARivalIsNearItsEnd) {
  for (const double rival_needs : {2e9, 1e13}) {
    std::deque<Script> scripts{{.needs = 1e9, .ends_as = Stage::solved},
                               {.explores_for = 1e6, .needs = rival_needs}};
    scheduler_of(scripts, 1).count({});
    EXPECT_EQ(scripts[0].room < 20U << 20U, rival_needs == 2e9);
  }
}

TEST(Scheduler, AQuestionCanBeCalledOffOnlyUntilAnEngineIsCommitted) {
  for (const double explores_for : {1e7, 1e9}) {
    std::deque<Script> scripts{{}, {.explores_for = explores_for, .needs = 1e10}};
    double elapsed = 0;
    const auto call_off_later = [&](double length, bool) { return (elapsed += length) > 1e8; };
    EXPECT_EQ(scheduler_of(scripts, 1).count({}, call_off_later).has_value(), explores_for < 1e8);
  }
}

TEST(Scheduler, TheFirstEngineGetsALastTurnWherePreprocessingHasLeftLittle) {
  for (const std::size_t given : {2000, 100'000}) {
    std::deque<Script> scripts{{.needs = 4e7, .ends_as = Stage::solved}, {.needs = 1}};
    EXPECT_EQ(scheduler_of(scripts, 1, {given, 1000}).count({})->is_exact, given > 2000);
  }
}

TEST(Scheduler, ASolvedEngineTakesOverSamplesBetweenBatches) {
  for (const unsigned workers : {1, 2}) {
    std::deque<Script> scripts{{.needs = 1e9, .ends_as = Stage::solved},
                               {.needs = 1e6, .work_per_sample = 1e6}};
    const auto keep_on = [](std::span<const Model>) { return true; };
    EXPECT_EQ(scheduler_of(scripts, workers).sample({100'000}, keep_on), SamplingMethod::slots);
    EXPECT_EQ(scripts[0].drawn + scripts[1].drawn, 100'000);
    EXPECT_GT(scripts[1].drawn, 400);
    EXPECT_LT(scripts[1].drawn, 5000);
  }
}

}  // namespace
}  // namespace quadrat::internal::testing
