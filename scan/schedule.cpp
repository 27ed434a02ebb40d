#include "scan/schedule.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <deque>
#include <queue>
#include <utility>

#include "core/random.hpp"

namespace quadrat {
namespace {

/// Orders variables by giving the placed ones random values: a variable is ready once its clauses
/// force it in every trial. That recognises gates of any shape without matching patterns.
class DependencyOrder {
 public:
  DependencyOrder(const Cnf& cnf, const Occurrences& occurrences)
      : cnf_(cnf),
        occurrences_(occurrences),
        variables_(cnf.variable_count),
        unplaced_(cnf.clauses.size()) {
    for (ClauseId id = 0; id < cnf.clauses.size(); ++id) {
      unplaced_[id] = static_cast<std::uint32_t>(cnf.clauses[id].size());
    }
  }

  std::vector<Var> starting_with(std::span<const Var> support) && {
    for (ClauseId id = 0; id < cnf_.clauses.size(); ++id) {
      if (unplaced_[id] == 1) assign_to_last_variable(cnf_.clauses[id]);
    }
    for (const Var var : support) place(var);
    for (Var var = 0; var < cnf_.variable_count; ++var) {
      place_forced_variables();
      const bool occurs =
          !occurrences_[Lit::positive(var)].empty() || !occurrences_[Lit::negative(var)].empty();
      if (occurs) place(var);
    }
    return std::move(order_);
  }

 private:
  using Trials = std::array<std::uint64_t, 2>;
  static constexpr int trial_count = 128;

  struct Variable {
    Trials value{};
    Trials forced{};
    std::array<bool, 2> can_be_forced_to{};
    bool placed = false;
  };

  void place_forced_variables() {
    while (!ready_.empty() || !partly_forced_.empty()) {
      if (ready_.empty()) {
        ready_.push_back(partly_forced_.top().second);
        partly_forced_.pop();
      }
      const Var var = ready_.front();
      ready_.pop_front();
      place(var);
    }
  }

  void place(Var var) {
    if (std::exchange(variables_[var].placed, true)) return;
    variables_[var].value = {random_.word(), random_.word()};
    order_.push_back(var);
    for (const bool sign : {true, false}) {
      for (const ClauseId id : occurrences_[Lit::of(var, sign)]) {
        if (--unplaced_[id] == 1) assign_to_last_variable(cnf_.clauses[id]);
      }
    }
  }

  void assign_to_last_variable(Clause clause) {
    Lit last;
    Trials others_false{~std::uint64_t{0}, ~std::uint64_t{0}};
    for (const Lit lit : clause) {
      const Variable& other = variables_[lit.var()];
      if (!other.placed) last = lit;
      for (std::size_t i = 0; other.placed && i < others_false.size(); ++i) {
        others_false[i] &= lit.is_positive() ? ~other.value[i] : other.value[i];
      }
    }
    Variable& variable = variables_[last.var()];
    variable.can_be_forced_to[last.is_positive() ? 1 : 0] = true;
    int forced = 0;
    for (std::size_t i = 0; i < others_false.size(); ++i) {
      forced += std::popcount(variable.forced[i] |= others_false[i]);
    }
    // A wide AND gate is false in every trial long before its last input is placed.
    if (forced == trial_count && variable.can_be_forced_to[0] && variable.can_be_forced_to[1]) {
      ready_.push_back(last.var());
    } else {
      partly_forced_.emplace(forced, last.var());
    }
  }

  const Cnf& cnf_;
  const Occurrences& occurrences_;
  RandomStream random_{StreamKey{}, 0};
  std::vector<Variable> variables_;
  std::vector<std::uint32_t> unplaced_;
  std::deque<Var> ready_;
  std::priority_queue<std::pair<int, Var>> partly_forced_;
  std::vector<Var> order_;
};

}  // namespace

Schedule::Schedule(std::shared_ptr<const Cnf> cnf, std::vector<Var> support)
    : cnf_(std::move(cnf)), support_(std::move(support)), occurrences_(*cnf_) {
  const ClauseList& clauses = cnf_->clauses;
  std::vector<std::uint32_t> unscheduled(clauses.size());
  for (ClauseId id = 0; id < clauses.size(); ++id) {
    unscheduled[id] = static_cast<std::uint32_t>(clauses[id].size());
    has_empty_clause_ |= clauses[id].empty();
  }

  const auto schedule_clauses_ending_in = [&](Lit last) {
    std::uint32_t count = 0;
    for (const ClauseId id : occurrences_[last]) {
      if (--unscheduled[id] > 0) continue;
      ++count;
      premises_.push_back(static_cast<std::uint32_t>(clauses[id].size() - 1));
      for (const Lit lit : clauses[id]) {
        if (lit != last) premises_.push_back((~lit).index());
      }
    }
    return count;
  };
  premises_.reserve(cnf_->size());
  for (const Var var : DependencyOrder(*cnf_, occurrences_).starting_with(support_)) {
    const std::uint32_t true_clauses = schedule_clauses_ending_in(Lit::positive(var));
    steps_.push_back({var, true_clauses, schedule_clauses_ending_in(Lit::negative(var))});
  }
}

}  // namespace quadrat
