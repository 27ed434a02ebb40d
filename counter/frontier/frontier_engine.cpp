#include "counter/frontier/frontier_engine.hpp"

#include <algorithm>
#include <list>
#include <optional>
#include <vector>

#include "counter/exact_engine.hpp"
#include "counter/frontier/frontier_dp.hpp"
#include "counter/frontier/orders.hpp"

namespace quadrat::internal {
namespace {

/// The turns that it lets pass before it plans, since most formulas are easy for the search.
struct Delay {
  double least;
  double per_literal;
};
// At first it tries only quick orders, and only if they are likely to have few states.
constexpr Delay delay_if_narrow{2e6, 300};
constexpr std::size_t narrow_width = 20;
constexpr Delay delay_otherwise{5e7, 10'000};
// A forecast is believed once it rests on this many states.
constexpr std::size_t telling_states = 2000;
constexpr double log2_hopeless_states = 45;
// An order whose end is not within this much work is charged a multiple of what it does, which
// leaves most of the processor to the other engines.
constexpr double least_reach = 1e9;
constexpr double reach_per_turn = 2;
constexpr double price_if_far = 8;
// It could fill the memory far sooner than its rivals do, so its share grows with its turns.
constexpr double least_bytes = 32 << 20U;
constexpr double bytes_per_turn = 0.2;
constexpr Work frontier_slice = 10'000'000;

class FrontierEngine final : public ExactEngine {
 public:
  using ExactEngine::ExactEngine;

  void pose(const Question& question) override {
    const bool leaves_circuit = !std::holds_alternative<CountRequest>(question);
    // A circuit that has no budget is worth more memory, and so are the orders that lacked it.
    const auto* compile = std::get_if<CompileRequest>(&question);
    const std::size_t half = problem().options.cache_bytes / 2;
    const bool has_no_budget = compile != nullptr && compile->work == unlimited;
    const std::size_t before = std::exchange(
        most_bytes_, has_no_budget ? std::min<std::size_t>(half, unlimited / 64) * 4 : half);
    if (most_bytes_ > before && answer_.empty()) wait_to_plan(delay_if_narrow);
    if (task_ && task_->leaves_circuit == leaves_circuit) return;
    runs_.clear();
    answer_.clear();
    task_ = FrontierDp::Task{.weights = {}, .is_hidden = {}, .leaves_circuit = leaves_circuit};
    wait_to_plan(delay_if_narrow);
  }

  void work(Work turn) override {
    granted_ += static_cast<double>(turn);
    credit_ += static_cast<double>(turn);
    while (delay_ != nullptr && granted_ >= plan_at_) {
      if (runs_.empty()) credit_ = std::min(credit_, granted_ - plan_at_);
      plan();
    }
    bool can_go_on = true;
    while (credit_ > 0 && can_go_on) can_go_on = advance_best();
    credit_ = std::min(credit_, 0.0);
    is_stuck_ = !can_go_on && delay_ == nullptr && (runs_.empty() || bytes_needed() > room_);
  }

  Forecast forecast() const override {
    return {.stage = answer_.empty() ? Stage::exploring : Stage::ready, .is_stuck = is_stuck_};
  }

  void keep_within(std::size_t bytes) override { room_ = bytes; }

  const CountedComponents& counted_components() const override { return answer_; }

  void offer(const CountedComponents& components) override {
    if (components.size() <= offered_.size()) return;
    offered_ = components;
    if (delay_ == nullptr && runs_.empty()) wait_to_plan(delay_if_narrow);
  }

  Count count() override {
    problem().options.remark("counted by frontier DP");
    return ExactEngine::count();
  }

 private:
  struct Run {
    FrontierDp dp;
    CountedComponents left_out;
  };

  void wait_to_plan(const Delay& delay) {
    delay_ = &delay;
    plan_at_ = granted_ + delay.least +
               delay.per_literal * static_cast<double>(problem().reduction.cnf().size());
  }

  void plan() {
    const bool is_first = std::exchange(delay_, nullptr) == &delay_if_narrow;
    if (is_first) wait_to_plan(delay_otherwise);

    const Reduction& reduction = problem().reduction;
    Bits is_hidden(reduction.cnf().variable_count);
    for (Var var = 0; var < is_hidden.size(); ++var) is_hidden[var] = !problem().is_counted(var);
    const Cnf rest = without_components(reduction.cnf(), offered_);
    const bool has_hidden = std::ranges::any_of(rest.clauses.literals(),
                                                [&](Lit lit) { return is_hidden.test(lit.var()); });
    if (has_hidden && !rest.encodes_xors) return;

    std::vector<VariableOrder> orders = quick_orders(rest);
    if (!is_first) std::ranges::move(greedy_orders(rest), std::back_inserter(orders));
    for (VariableOrder& order : orders) {
      if (has_hidden) order = with_hidden_when_forced(rest, order, is_hidden);
    }
    std::erase_if(orders, [&](const VariableOrder& order) {
      const auto is_same = [&](const Run& run) { return run.dp.order() == order; };
      return order.empty() || std::ranges::any_of(runs_, is_same) ||
             (is_first && least_width(rest, order) > narrow_width);
    });
    if (orders.empty()) return;
    if (is_first)
      orders = {std::ranges::min(orders, {}, std::bind_front(least_width, std::cref(rest)))};

    task_->weights = reduction.complex_weights_by_variable();
    task_->is_hidden = std::move(is_hidden);
    for (VariableOrder& order : orders)
      runs_.push_back({{{rest, std::move(order)}, *task_}, offered_});
  }

  std::size_t bytes_needed() const {
    std::size_t bytes = 0;
    for (const Run& run : runs_) bytes += run.dp.bytes_needed();
    return bytes;
  }

  /// Returns false if none can go on for now.
  bool advance_best() {
    runs_.remove_if([](const Run& run) {
      return run.dp.has_failed() || (run.dp.states() >= telling_states &&
                                     run.dp.log2_states_ahead() > log2_hopeless_states);
    });
    if (runs_.empty()) return false;

    const auto by_forecast = [](const Run& run) { return run.dp.log2_states_ahead(); };
    const std::size_t bytes = bytes_needed();
    if (bytes > most_bytes_) {
      runs_.erase(std::ranges::max_element(runs_, {}, by_forecast));
      return true;
    }
    if (bytes > room_ || static_cast<double>(bytes) > least_bytes + bytes_per_turn * granted_)
      return false;

    auto& [dp, left_out] = *std::ranges::min_element(runs_, {}, by_forecast);
    if (!dp.is_finished()) {
      const double price =
          dp.work_ahead() > least_reach + reach_per_turn * granted_ ? price_if_far : 1;
      credit_ -= price * static_cast<double>(dp.advance(frontier_slice));
      return true;
    }
    answer_ = std::move(left_out);
    answer_.push_back(std::make_shared<CountedComponent>(
        CountedComponent{dp.order(), 0, dp.is_satisfiable(), dp.count(), dp.circuit()}));
    runs_.clear();
    return false;
  }

  std::optional<FrontierDp::Task> task_;
  double granted_ = 0;
  double credit_ = 0;
  /// The wait for the next plan, if there is to be one.
  const Delay* delay_ = nullptr;
  double plan_at_ = 0;
  /// Above this much memory it pauses.
  std::size_t room_ = unlimited;
  /// Above this much it drops the order that looks worst.
  std::size_t most_bytes_ = 0;
  bool is_stuck_ = false;

  CountedComponents offered_;
  std::list<Run> runs_;
  /// Empty until an order has finished.
  CountedComponents answer_;
};

}  // namespace

std::unique_ptr<Engine> make_frontier_engine(Problem& problem, bool /*has_rivals*/) {
  return std::make_unique<FrontierEngine>(problem);
}

}  // namespace quadrat::internal
