#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "queries/best/optimisers.hpp"
#include "queries/best/totalizer.hpp"
#include "queries/plain_cnf.hpp"

namespace quadrat::internal {
namespace {

/// The algorithm OLL (Morgado, Dodaro and Marques-Silva, CP 2014). It assumes that no costly
/// literal is true. A *core* is a set of them of which one must be: that raises the lower bound,
/// and a totalizer takes over the cost of any further ones. Dear literals go first, and cores are
/// relaxed only once the rest is satisfiable (Berg and Järvisalo, CP 2017).
class CoreGuidedSearch {
 public:
  CoreGuidedSearch(const Minimisation& problem, Ranking& ranking, Meter& meter)
      : problem_(problem),
        ranking_(ranking),
        meter_(meter),
        plain_(problem.formula()),
        solver_(plain_.cnf()) {
    solver_.pause_between_slices([this] { charge(); });
    for (const auto& [lit, cost] : problem.terms()) costs_[plain_.literal(lit)] = cost;
    for (std::size_t id = 0; id < problem.table_costs().size(); ++id) add_table(id);
  }

  void run() {
    // The first call assumes nothing, so that there is a solution early.
    for (const auto& [lit, cost] : costs_) threshold_ = std::max<mpz_class>(threshold_, cost + 1);
    while (!ranking_.is_final()) {
      const Verdict verdict = solver_.solve(assumptions());
      if (verdict == Verdict::unsatisfiable) {
        take_core(shrunk(solver_.failed_assumptions()));
      } else if (const Bits solution = offer_model(); !relax_cores() && !lower_threshold()) {
        rule_out(solution);
      }
      charge();
    }
  }

 private:
  struct Output {
    Totalizer* totalizer;
    std::size_t count;
  };

  void add_table(std::size_t id) {
    const std::vector<Cost>& costs = problem_.table_costs()[id];
    std::map<Cost, Lit> literal_of_cost;
    for (std::size_t index = 0; index < costs.size(); ++index) {
      if (costs[index] == 0 || costs[index] == forbidden) continue;
      std::vector<Lit> clause =
          problem_.formula().indicators_of(problem_.formula().tables[id], index);
      for (Lit& lit : clause) lit = ~plain_.literal(lit);
      if (clause.size() == 1) {
        costs_[~clause.front()] += costs[index];
        continue;
      }
      const auto [entry, is_new] = literal_of_cost.try_emplace(costs[index]);
      if (is_new) costs_[entry->second = Lit::positive(solver_.add_variables(1))] = costs[index];
      clause.push_back(entry->second);
      solver_.add_clause(clause);
    }
    charge();
  }

  void charge() { meter_.charge(solver_.work() - std::exchange(charged_, solver_.work())); }

  /// Also fixes the literals that no better solution can afford.
  std::vector<Lit> assumptions() {
    std::vector<Lit> assumed;
    const mpz_class* const to_beat = ranking_.cost_to_beat();
    const mpz_class gap = to_beat != nullptr ? *to_beat - lower_bound_ : mpz_class();
    for (auto entry = costs_.begin(); entry != costs_.end();) {
      const bool is_too_dear = to_beat != nullptr && entry->second >= gap;
      if (is_too_dear) solver_.add_clause({~entry->first});
      if (!is_too_dear && entry->second >= threshold_) assumed.push_back(~entry->first);
      entry = is_too_dear ? costs_.erase(entry) : std::next(entry);
    }
    meter_.charge(40 * costs_.size());
    return assumed;
  }

  /// Tries to leave out each assumption, the cheapest first, with little effort.
  std::vector<Lit> shrunk(std::vector<Lit> open) {
    constexpr std::uint64_t conflicts_per_try = 100;
    constexpr std::size_t most_tries = 300;
    const auto is_dearer = [&](Lit one, Lit other) { return costs_.at(~one) > costs_.at(~other); };
    std::ranges::stable_sort(open, is_dearer);
    std::vector<Lit> needed;
    for (std::size_t tries = 0;
         tries < most_tries && !open.empty() && open.size() + needed.size() > 1; ++tries) {
      const Lit tested = open.back();
      open.pop_back();
      std::vector<Lit> rest = needed;
      rest.insert(rest.end(), open.begin(), open.end());
      if (solver_.solve_within_conflicts(rest, conflicts_per_try) == Verdict::unsatisfiable) {
        const std::vector<Lit> used = solver_.failed_assumptions();
        std::erase_if(open, [&](Lit lit) { return !std::ranges::binary_search(used, lit); });
      } else {
        needed.push_back(tested);
      }
      charge();
    }
    needed.insert(needed.end(), open.begin(), open.end());
    return needed;
  }

  void take_core(std::vector<Lit> core) {
    if (core.empty()) return ranking_.note_exhausted();
    for (Lit& lit : core) lit = ~lit;
    mpz_class least = costs_.at(core.front());
    for (const Lit lit : core) least = std::min(least, costs_.at(lit));
    for (const Lit lit : core) {
      costs_.at(lit) -= least;
      if (costs_.at(lit) == 0) costs_.erase(lit);
    }
    ranking_.note_lower_bound(lower_bound_ += least);
    solver_.add_clause(core);
    unrelaxed_.emplace_back(std::move(core), std::move(least));
  }

  /// Returns whether there were any.
  bool relax_cores() {
    const auto add_cost = [&](Output output, const mpz_class& cost) {
      if (output.count > output.totalizer->size()) return;
      const Lit lit = output.totalizer->at_least(output.count, solver_);
      outputs_.emplace(lit, output);
      costs_[lit] += cost;
    };
    for (const auto& [core, cost] : unrelaxed_) {
      for (const Lit lit : core) {
        if (const auto found = outputs_.find(lit); found != outputs_.end())
          add_cost({found->second.totalizer, found->second.count + 1}, cost);
      }
      add_cost({&totalizers_.emplace_back(core), 2}, cost);
    }
    return !std::exchange(unrelaxed_, {}).empty();
  }

  /// Returns false if all costs have been assumed away.
  bool lower_threshold() {
    mpz_class dearest_left;
    for (const auto& [lit, cost] : costs_) {
      if (cost < threshold_) dearest_left = std::max(dearest_left, cost);
    }
    if (dearest_left == 0) return false;
    threshold_ = dearest_left - dearest_left / 3;
    return true;
  }

  Bits offer_model() {
    const Model model = solver_.model();
    Bits solution = plain_.solution_of(model, problem_.formula());
    ranking_.offer(
        problem_.cost_of([&](Lit lit) { return is_true_in(model, plain_.literal(lit)); }),
        solution);
    meter_.charge(30 * model.size());
    return solution;
  }

  /// It was the cheapest that was left, so the next may be found.
  void rule_out(const Bits& solution) {
    std::vector<Lit> clause(solution.size());
    for (Var place = 0; place < solution.size(); ++place)
      clause[place] =
          plain_.literal(Lit::of(problem_.formula().projected_variable(place), !solution[place]));
    solver_.add_clause(clause);
  }

  const Minimisation& problem_;
  Ranking& ranking_;
  Meter& meter_;
  PlainCnf plain_;
  Solver solver_;
  Work charged_ = 0;
  /// What each literal adds to the lower bound if it is true. All are above 0.
  std::map<Lit, mpz_class> costs_;
  /// Cheaper literals are not assumed yet.
  mpz_class threshold_;
  mpz_class lower_bound_;
  std::vector<std::pair<std::vector<Lit>, mpz_class>> unrelaxed_;
  std::deque<Totalizer> totalizers_;
  std::map<Lit, Output> outputs_;
};

}  // namespace

void rank_by_cores(const Minimisation& problem, Ranking& ranking, Meter& meter) {
  meter.charge(work_to_encode(problem.formula()));
  CoreGuidedSearch(problem, ranking, meter).run();
}

}  // namespace quadrat::internal
