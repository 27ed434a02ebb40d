#include "portfolio/scheduler.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"
#include "core/parallel/ordered_tasks.hpp"

namespace quadrat::internal {
namespace {

constexpr Work least_head_start = 1'300'000;
constexpr Work head_start_per_literal = 270;
// Long enough to outweigh handing over, and short enough that little is wasted on the last round.
constexpr double first_round = 500'000;
constexpr double round_growth = 0.125;
// What an engine gets that is still exploring, once a rival is on course. Should it be the quicker
// after all, a share s costs it a factor 1 + 1/s, which only a short run can afford.
constexpr double early_share = 0.4;
constexpr double late_share = 0.6;
constexpr double short_run = 60'000'000;
// A rival is near its end if it expects to need at most this many times the rounds so far. Then an
// engine that is still exploring will most likely lose, and gets little memory to do so.
constexpr double near_end = 32;
constexpr double least_room = 14 << 20U;
constexpr double room_per_work = 0.0005;
// A small estimate promises a short search, so an exact answer is then worth one last round.
constexpr unsigned few_solutions = 4096;
constexpr double last_round = 33'000'000;
// So does a formula of which preprocessing has left little. The turn is about as long as that took.
constexpr std::size_t great_shrinking = 8;
constexpr Work last_turn_per_literal = 500;
constexpr Work longest_last_turn = 70'000'000;
constexpr std::uint64_t first_batch = 16;

Stage stage_of(const std::unique_ptr<Engine>& engine) { return engine->forecast().stage; }

Question share_out(Question question, const Engine& engine) {
  if (auto* request = std::get_if<CountRequest>(&question)) {
    request->guarantee.delta = above_zero(request->guarantee.delta * engine.share_of_risk());
  }
  return question;
}

}  // namespace

Scheduler::Scheduler(std::vector<std::unique_ptr<Engine>> engines, Literals literals,
                     unsigned workers, Progress progress)
    : engines_(std::move(engines)),
      head_start_(least_head_start + head_start_per_literal * literals.left),
      last_turn_(literals.given > great_shrinking * literals.left
                     ? std::min(longest_last_turn, last_turn_per_literal * literals.given)
                     : 0),
      workers_(workers),
      progress_(std::move(progress)),
      spent_(static_cast<double>(head_start_)) {}

bool Scheduler::solves_within(Work work) {
  engines_.front()->work(work);
  return stage_of(engines_.front()) == Stage::solved;
}

std::optional<Count> Scheduler::count(const CountRequest& request, const Interlude& interlude,
                                      const std::function<void(const Count&)>& tell_estimate) {
  if (!work_until_one_is_ready(request, interlude)) return std::nullopt;
  Engine* const first = best_ready();
  Count found = first->count();
  if (!found.is_exact && found.rounding_error == 0 && has_work_left()) {
    if (request.patience > 0) {
      if (tell_estimate) tell_estimate(found);
      wait_for_exact_count(request.patience, interlude);
    } else if (found.value <= few_solutions * counted_factor()) {
      play_round(last_round);
    } else if (engines_.front().get() != first) {
      engines_.front()->keep_within(unlimited);
      engines_.front()->work(std::exchange(last_turn_, 0));
    }
    if (best_ready() != first) {
      if (Count later = best_ready()->count(); later.is_exact || later.rounding_error > 0)
        found = std::move(later);
    }
  }
  withdraw_question();
  return found;
}

void Scheduler::wait_for_exact_count(double patience, const Interlude& interlude) {
  progress_("counting exactly", 0, 0);
  for (double waited = 0; waited < patience;) {
    const double length = first_round + round_growth * waited;
    engines_.front()->keep_within(room_);
    engines_.front()->work(static_cast<Work>(length));
    if (stage_of(engines_.front()) >= Stage::ready) return;
    waited += length;
    spent_ += length;
    // That was the turn of one engine, where a round has those of several.
    if (interlude) interlude(length / 3, false);
  }
}

std::optional<SamplingMethod> Scheduler::sample(const SampleRequest& request, const ModelSink& sink,
                                                const Interlude& interlude) {
  if (!work_until_one_is_ready(request, interlude)) return std::nullopt;
  missing_ = request.samples;
  const ModelSink hand_over = [&](std::span<const Model> models) {
    if (!sink(models)) {
      missing_ = 0;
      return false;
    }
    missing_ -= std::min<std::uint64_t>(missing_, models.size());
    progress_("sampling", request.samples - missing_, request.samples);
    return true;
  };
  progress_("sampling", 0, request.samples);

  SamplingMethod weakest = SamplingMethod::trace;
  do {
    Engine* drawer = best_ready();
    const std::uint64_t drawn = request.samples - missing_;
    const std::uint64_t batch =
        has_work_left() ? std::min(missing_, first_batch + drawn) : missing_;
    const auto draw = [&] { weakest = std::max(weakest, drawer->sample(batch, hand_over)); };
    // The others get a round as long as the batch is expected to take: beside it, or before it.
    const double length = drawer->forecast().work_per_sample * static_cast<double>(batch);
    if (is_side_by_side()) {
      play_round(length, draw);
    } else {
      play_round(length);
      drawer = best_ready();  // the round may have made a better one ready
      draw();
    }
  } while (missing_ > 0);
  withdraw_question();
  return weakest;
}

std::optional<CountedComponents> Scheduler::compile(const CompileRequest& request,
                                                    const Interlude& interlude) {
  room_ = request.bytes;
  if (!gets_ready_within(request, request.work, interlude)) return std::nullopt;
  return best_ready()->counted_components();
}

bool Scheduler::gets_ready_within(const Question& question, Work work, const Interlude& interlude) {
  if (std::ranges::any_of(engines_, [](const auto& engine) { return engine->share_of_risk() > 0; }))
    throw std::logic_error("an engine that estimates cannot be called off");
  const auto is_stuck = [](const auto& engine) { return engine->forecast().is_stuck; };
  return work_until_one_is_ready(question, [&](double length, bool is_open) {
    return (interlude && interlude(length, is_open)) || elapsed_ >= static_cast<double>(work) ||
           std::ranges::all_of(engines_, is_stuck);
  });
}

bool Scheduler::work_until_one_is_ready(const Question& question, const Interlude& interlude) {
  for (const auto& engine : engines_) engine->pose(share_out(question, *engine));
  // Most formulas are easy for the first engine, and then no other need even begin.
  if (std::exchange(is_first_question_, false) && best_ready() == nullptr)
    engines_.front()->work(head_start_);
  for (elapsed_ = 0; best_ready() == nullptr;) {
    pass_on_counted_components();
    const double length = first_round + round_growth * elapsed_;
    play_round(length);
    if (!interlude || best_ready() != nullptr) continue;
    const bool is_open = std::ranges::none_of(engines_, &Engine::is_committed);
    if (interlude(length, is_open) && is_open) return false;
  }
  return true;
}

void Scheduler::play_round(double length, const std::function<void()>& meanwhile) {
  throw_if_cancelled();
  // Each returns whether the turns after it are still needed. If not, they are skipped, or
  // cancelled wherever they happen to be.
  std::vector<std::function<bool()>> turns;
  if (meanwhile) {
    turns.emplace_back([&] {
      meanwhile();
      return true;
    });
  }
  for (const auto& engine : engines_) {
    if (stage_of(engine) >= Stage::ready || is_solved()) continue;
    engine->keep_within(room_for(*engine));
    const auto turn = static_cast<Work>(std::min(length * share_of(*engine), 0x1p62));
    turns.emplace_back([&engine, turn] {
      engine->work(turn);
      return stage_of(engine) != Stage::solved;
    });
  }
  run_in_order(
      is_side_by_side() ? static_cast<unsigned>(turns.size()) : 1, turns.size(),
      [&](unsigned, std::uint64_t index) { return turns[index](); },
      [](bool are_others_needed) { return are_others_needed; }, Dealing::in_turn_until_needless);
  elapsed_ += length;
  spent_ += length;

  // Those after a solved one may have been cancelled in mid-step, and are of no more use.
  const auto solved = std::ranges::find(engines_, Stage::solved, stage_of);
  if (solved != engines_.end()) engines_.erase(solved + 1, engines_.end());
}

double Scheduler::share_of(const Engine& engine) const {
  if (engine.forecast().stage > Stage::exploring || best_stage() == Stage::exploring) return 1;
  const double share = elapsed_ < short_run ? early_share : late_share;
  // A round is measured on one of the rival's workers, so with more of them it stands for more.
  return std::min(1.0, share * workers_);
}

std::size_t Scheduler::room_for(const Engine& engine) const {
  const auto is_near_end = [&](const auto& rival) {
    const Forecast forecast = rival->forecast();
    const double left = forecast.stage == Stage::ready
                            ? forecast.work_per_sample * static_cast<double>(missing_)
                            : forecast.work;
    return forecast.stage > Stage::exploring && left <= near_end * elapsed_;
  };
  if (engine.forecast().stage > Stage::exploring || std::ranges::none_of(engines_, is_near_end))
    return room_;
  return static_cast<std::size_t>(least_room + room_per_work * elapsed_);
}

void Scheduler::pass_on_counted_components() {
  for (auto giver = engines_.begin(); giver != engines_.end(); ++giver) {
    const CountedComponents& counted = (*giver)->counted_components();
    if (counted.empty()) continue;
    std::for_each(giver + 1, engines_.end(), [&](const auto& taker) { taker->offer(counted); });
  }
}

void Scheduler::withdraw_question() {
  for (const auto& engine : engines_) engine->withdraw();
}

Engine* Scheduler::best_ready() const {
  Engine* best = nullptr;
  for (const auto& engine : engines_) {
    const Forecast forecast = engine->forecast();
    if (forecast.stage == Stage::solved) return engine.get();
    if (forecast.stage != Stage::ready) continue;
    if (best == nullptr || forecast.work_per_sample < best->forecast().work_per_sample) {
      best = engine.get();
    }
  }
  return best;
}

Stage Scheduler::best_stage() const {
  return stage_of(*std::ranges::max_element(engines_, {}, stage_of));
}

bool Scheduler::has_work_left() const {
  return !is_solved() && stage_of(*std::ranges::min_element(engines_, {}, stage_of)) < Stage::ready;
}

mpz_class Scheduler::counted_factor() const {
  const auto counted = [](const auto& engine) { return engine->counted_components().size(); };
  return count_of((*std::ranges::max_element(engines_, {}, counted))->counted_components())
      .as_real();
}

}  // namespace quadrat::internal
