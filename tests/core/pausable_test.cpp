#include "core/parallel/pausable.hpp"

#include <gtest/gtest.h>

#include <latch>
#include <stdexcept>

#include "core/cancellation.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal::testing {
namespace {

TEST(Pausable, AJobGetsExactlyAsFarAsItsTurnsPayFor) {
  Pausable turns;
  int steps = 0;
  turns.assign([&] {
    for (; steps < 10; ++steps) turns.charge(10);
  });
  for (const auto& [turn, expected] : {std::pair{0, 0}, {25, 2}, {5, 2}, {1, 3}, {60, 9}}) {
    EXPECT_FALSE(turns.run_for(turn));
    EXPECT_EQ(steps, expected);
  }
  EXPECT_TRUE(turns.run_for(10));
}

TEST(Pausable, AJobThatRunsAheadCatchesUpAndEndsInTheSameTurn) {
  Pausable turns(true);
  std::latch is_ahead(1);
  bool has_caught_up = false;
  turns.assign([&] {
    for (int step = 0; step < 5; ++step) turns.charge(10);
    is_ahead.count_down();
    turns.catch_up();
    has_caught_up = true;
    turns.charge(50);
  });
  EXPECT_FALSE(turns.run_for(1));
  is_ahead.wait();
  EXPECT_FALSE(turns.run_for(49));
  EXPECT_FALSE(has_caught_up);
  EXPECT_FALSE(turns.run_for(1));
  EXPECT_TRUE(has_caught_up);
  EXPECT_FALSE(turns.run_for(49));
  EXPECT_TRUE(turns.run_for(1));
}

TEST(Pausable, ALargeStepWaitsUntilItIsSavedUpFor) {
  Pausable turns;
  turns.assign([&] { turns.save_up_for(1000); });
  for (int turn = 0; turn < 10; ++turn) EXPECT_FALSE(turns.run_for(100));
  EXPECT_TRUE(turns.run_for(1));
}

TEST(Pausable, AnAbandonedJobUnwindsAndTheNextOneRuns) {
  Pausable turns;
  const auto token = std::make_shared<int>();
  turns.assign([&] {
    const std::shared_ptr<int> held = std::shared_ptr(token);
    turns.charge(5 + *held);
    ADD_FAILURE();
  });
  EXPECT_FALSE(turns.run_for(1));
  EXPECT_EQ(token.use_count(), 2);
  turns.assign([] { throw std::range_error(""); });
  EXPECT_EQ(token.use_count(), 1);
  EXPECT_THROW(turns.run_for(10), std::range_error);
}

TEST(Pausable, CancellingTheOwnerCancelsTheJob) {
  std::stop_source source;
  const CancellationScope scope(source.get_token());
  Pausable turns;
  turns.assign([&] {
    source.request_stop();
    throw_if_cancelled();
  });
  EXPECT_THROW(turns.run_for(1), Cancelled);
}

}  // namespace
}  // namespace quadrat::internal::testing
