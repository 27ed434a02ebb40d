#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "queries/best/optimisers.hpp"

namespace quadrat::internal {
namespace {

/// Local search with constraint weighting, on clauses and sums as they are (Walser, AAAI 1997; Lei,
/// Cai, Luo and Hoos, SAT 2021). The objective is one more sum, which must be below the best so
/// far. A step picks a violated row, and flips the variable of it that lowers the weighted
/// violation most.
class LocalSearch {
 public:
  LocalSearch(const Minimisation& problem, RandomStream random)
      : formula_(problem.formula()),
        random_(random),
        model_(formula_.variable_count),
        occurrences_(formula_.variable_count),
        flipped_at_(formula_.variable_count) {
    std::vector<Entry> costs;
    for (const auto& [lit, cost] : problem.terms()) {
      model_[lit.var()] = !lit.is_positive();
      costs.push_back({lit, cost.get_si()});
    }
    add_row(std::move(costs), 0, most_cost);
    for (const Clause clause : formula_.clauses) {
      std::vector<Lit> literals(clause.begin(), clause.end());
      if (normalise(literals)) add_row(entries_of(literals, {}), 1, most_cost);
    }
    for (const Lit gate : formula_.gates.required()) {
      const BoundedSum& sum = formula_.gates.sum(gate.var());
      add_row(entries_of(formula_.gates.inputs(gate.var()), sum.coefficients), sum.least.get_si(),
              sum.most.get_si());
    }
  }

  void run(Ranking& ranking, Meter& meter) {
    Row& objective = rows_.front();
    for (step_ = first_step; true; ++step_) {
      if (violated_.size() == (objective.is_violated() ? 1 : 0) &&
          ranking.would_take(objective.total)) {
        Bits solution;
        for (const Var var : formula_.projected_variables()) solution.push_back(model_[var]);
        ranking.offer(objective.total, solution);
        work_ += 1000 + 10 * solution.size();
      }
      if (!ranking.entries().empty())
        objective.most = ranking.entries().begin()->first.get_si() - 1;
      note_state_of(0);
      if (objective.most < 0 || !repair(rows_[violated_[random_.below(violated_.size())]])) return;
      meter.charge(std::exchange(work_, 0));
    }
  }

 private:
  static constexpr std::uint32_t nowhere = ~std::uint32_t{0};
  /// No variable is tabu at the start.
  static constexpr std::uint64_t first_step = 100;

  struct Entry {
    Lit lit;
    Cost coefficient;
  };
  struct Row {
    std::vector<Entry> entries;
    Cost least;
    Cost most;
    /// Of a unit of violation. It grows in steps of `unit`, which is 1 over the mean coefficient.
    double weight;
    double unit;
    Cost total = 0;
    std::uint32_t place_among_violated = nowhere;

    Cost violation_at(Cost sum) const { return std::max({least - sum, sum - most, Cost{0}}); }
    bool is_violated() const { return violation_at(total) > 0; }
  };
  struct Occurrence {
    std::uint32_t row;
    /// What the row gains when the variable becomes true.
    Cost change;
  };

  static std::vector<Entry> entries_of(Clause literals, std::span<const mpz_class> coefficients) {
    std::vector<Entry> entries;
    for (const Lit lit : literals)
      entries.push_back({lit, coefficients.empty() ? 1 : coefficients[entries.size()].get_si()});
    return entries;
  }

  void add_row(std::vector<Entry> entries, Cost least, Cost most) {
    const auto id = static_cast<std::uint32_t>(rows_.size());
    Cost all = 0;
    Cost total = 0;
    for (const auto& [lit, coefficient] : entries) {
      occurrences_[lit.var()].push_back({id, lit.is_positive() ? coefficient : -coefficient});
      all += coefficient;
      total += is_true_in(model_, lit) ? coefficient : 0;
    }
    const double unit =
        static_cast<double>(entries.size()) / static_cast<double>(std::max<Cost>(all, 1));
    rows_.push_back({std::move(entries), least, most, unit, unit, total});
    note_state_of(id);
  }

  void note_state_of(std::uint32_t id) {
    std::uint32_t& place = rows_[id].place_among_violated;
    if (rows_[id].is_violated() == (place != nowhere)) return;
    if (place == nowhere) {
      place = static_cast<std::uint32_t>(violated_.size());
      return violated_.push_back(id);
    }
    violated_[place] = violated_.back();
    rows_[violated_.back()].place_among_violated = place;
    violated_.pop_back();
    place = nowhere;
  }

  double gain_of(Var var) {
    double gain = 0;
    for (const auto& [id, change] : occurrences_[var]) {
      const Row& row = rows_[id];
      gain += row.weight *
              static_cast<double>(row.violation_at(row.total) -
                                  row.violation_at(row.total + (model_[var] ? -change : change)));
    }
    work_ += 10 + 5 * occurrences_[var].size();
    return gain;
  }

  /// Returns false if nothing could repair the row.
  bool repair(const Row& row) {
    constexpr std::size_t most_tried = 100;
    const std::uint64_t tabu_steps = 3 + random_.below(10);
    const std::size_t start = row.entries.empty() ? 0 : random_.below(row.entries.size());
    std::optional<std::pair<std::pair<bool, double>, Var>> best;
    for (std::size_t seen = 0, tried = 0; seen < row.entries.size() && tried < most_tried;
         ++seen, work_ += 4) {
      const Lit lit = row.entries[(start + seen) % row.entries.size()].lit;
      if (is_true_in(model_, lit) != (row.total > row.most)) continue;
      ++tried;
      const std::pair merit(step_ - flipped_at_[lit.var()] > tabu_steps, gain_of(lit.var()));
      if (!best || merit > best->first) best = {merit, lit.var()};
    }
    if (!best) return false;
    if (best->first.second <= 0) {
      for (const std::uint32_t id : violated_)
        rows_[id].weight += id > 0 || violated_.size() == 1 ? rows_[id].unit : 0;
      work_ += 3 * violated_.size();
    }
    flip(best->second);
    return true;
  }

  void flip(Var var) {
    model_.flip(var);
    flipped_at_[var] = step_;
    for (const auto& [id, change] : occurrences_[var]) {
      rows_[id].total += model_[var] ? change : -change;
      note_state_of(id);
    }
    work_ += 100 + 8 * occurrences_[var].size();
  }

  const Formula& formula_;
  RandomStream random_;
  Model model_;
  /// The first is the objective.
  std::vector<Row> rows_;
  std::vector<std::uint32_t> violated_;
  std::vector<std::vector<Occurrence>> occurrences_;
  std::vector<std::uint64_t> flipped_at_;
  std::uint64_t step_ = 0;
  Work work_ = 0;
};

}  // namespace

bool suits_local_search(const Minimisation& problem) {
  const Formula& formula = problem.formula();
  const Netlist& gates = formula.gates;
  const auto is_plain_sum = [&](Lit gate) {
    if (!gate.is_positive() || !gates.is_sum(gate) ||
        std::ranges::any_of(gates.inputs(gate.var()), Netlist::is_gate))
      return false;
    const std::vector<mpz_class>& coefficients = gates.sum(gate.var()).coefficients;
    return std::accumulate(coefficients.begin(), coefficients.end(), mpz_class()) <= most_cost;
  };
  return problem.has_small_costs() && !formula.has_tables() && formula.xors.empty() &&
         gates.definitions().empty() && std::ranges::all_of(gates.required(), is_plain_sum);
}

void rank_by_local_search(const Minimisation& problem, RandomStream random, Ranking& ranking,
                          Meter& meter) {
  LocalSearch(problem, random).run(ranking, meter);
}

}  // namespace quadrat::internal
