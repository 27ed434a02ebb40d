#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "core/progress.hpp"
#include "counter/engine.hpp"

namespace quadrat::internal {

/// Decides who works when. It knows engines only by their interface; portfolio/engines.cpp lists
/// them, with the search first.
///
/// They work in rounds of growing length, until one is ready. Turns are measured in work, and
/// results are looked at only between rounds, so a run repeats even if the engines work side by
/// side.
///
/// The guarantee survives this (Theorem 7 of docs/guarantees.md), for two reasons:
/// - A count is exact, or else the one estimate of one engine. Each is wrong with probability at
///   most that engine's share of delta, whether or not it comes first, and the shares add up to 1.
///   Engines are replaced only before any of them has spent its share.
/// - Samples are never raced, which would favour those that are quick to find. Engines race only to
///   get ready, and who draws a batch is settled by forecasts before the batch begins.
class Scheduler {
 public:
  /// Before and after preprocessing.
  struct Literals {
    std::size_t given = 0;
    std::size_t left = 0;
  };

  /// The first engine's head start and last turn grow with the `literals`. With more than one of
  /// `workers`, the engines work side by side.
  Scheduler(std::vector<std::unique_ptr<Engine>> engines, Literals literals, unsigned workers,
            Progress progress);

  /// Lets the first engine work with no question posed, and returns whether that has solved it.
  bool solves_within(Work work);

  /// Hears the length of each round that leaves no engine ready. The question `is_open` while none
  /// is committed. Only then may it return true to call the question off, because there is now a
  /// smaller problem to pose it for.
  using Interlude = std::function<bool(double length, bool is_open)>;

  // These return nothing if the question is called off.
  /// `tell_estimate` hears of an estimate that has to wait for the request's patience.
  std::optional<Count> count(const CountRequest& request, const Interlude& interlude = {},
                             const std::function<void(const Count&)>& tell_estimate = {});
  /// Returns the method with the weakest guarantee that was used. Throws NoSolutions.
  std::optional<SamplingMethod> sample(const SampleRequest& request, const ModelSink& sink,
                                       const Interlude& interlude = {});
  /// Returns all components of the problem, with their circuits.
  std::optional<CountedComponents> compile(const CompileRequest& request,
                                           const Interlude& interlude = {});

  /// Returns false also once the engines have had this much work, or are all stuck. None of them
  /// may be one that estimates, since that would go on from its commitment.
  bool gets_ready_within(const Question& question, Work work, const Interlude& interlude = {});

  /// About how long it has let the engines work, for all questions.
  double spent() const { return spent_; }

 private:
  /// Returns false if the question is called off.
  bool work_until_one_is_ready(const Question& question, const Interlude& interlude);
  /// Gives each engine that is not ready its share of `length`. `meanwhile` runs too, if it is set.
  /// An engine that ends the round solved dismisses those after it.
  void play_round(double length, const std::function<void()>& meanwhile = {});
  void wait_for_exact_count(double patience, const Interlude& interlude);
  double share_of(const Engine& engine) const;
  std::size_t room_for(const Engine& engine) const;
  void pass_on_counted_components();
  void withdraw_question();

  /// A solved engine, or else the ready one whose samples are cheapest; of equals the earlier. Null
  /// if none is ready.
  Engine* best_ready() const;
  Stage best_stage() const;
  bool is_solved() const { return best_stage() == Stage::solved; }
  /// Whether an engine that is not ready could still give a better answer.
  bool has_work_left() const;
  /// The part of the count that is known for certain.
  mpz_class counted_factor() const;
  bool is_side_by_side() const { return workers_ > 1; }

  std::vector<std::unique_ptr<Engine>> engines_;
  Work head_start_;
  Work last_turn_;
  unsigned workers_;
  Progress progress_;
  bool is_first_question_ = true;
  /// Of all rounds so far for the present question.
  double elapsed_ = 0;
  double spent_ = 0;
  /// The most memory that the present question allows an engine.
  std::size_t room_ = unlimited;
  /// The samples that are still to be drawn.
  std::uint64_t missing_ = 0;
};

}  // namespace quadrat::internal
