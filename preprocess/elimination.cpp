#include "preprocess/elimination.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <queue>
#include <utility>
#include <vector>

#include "preprocess/clause_store.hpp"
#include "preprocess/subsumption.hpp"

namespace quadrat {
namespace {

constexpr std::uint64_t max_resolutions = 400;
constexpr std::size_t max_resolvent_size = 24;

class Eliminator {
 public:
  explicit Eliminator(Reduction& reduction)
      : reduction_(reduction),
        store_(reduction.cnf()),
        queued_(reduction.cnf().variable_count),
        marked_(reduction.cnf().literal_slots()) {}

  void run(Work budget) {
    subsume_with_fresh_clauses(store_, budget / 3);
    for (Var var = 0; var < queued_.size(); ++var) enqueue(var);
    while (!queue_.empty() && store_.work() < budget && !store_.has_empty_clause()) {
      const Var var = queue_.top().second;
      queue_.pop();
      queued_[var] = 0;
      if (!find_resolvents(var)) continue;
      replace_by_resolvents(var);
      subsume_with_fresh_clauses(store_, budget);
      for (const Var touched : store_.take_touched_variables()) enqueue(touched);
    }
    if (store_.has_empty_clause()) return reduction_.refute();
    reduction_.set_clauses(store_.clauses());
  }

 private:
  /// The clauses with one literal of the pivot. Those that are part of its gate come first.
  struct Side {
    std::vector<Clause> clauses;
    std::size_t in_gate = 0;
  };

  std::uint64_t resolutions(Var var) const {
    return std::uint64_t{store_.count(Lit::positive(var))} * store_.count(Lit::negative(var));
  }

  bool is_candidate(Var var) const {
    return reduction_.role(var) != Role::support && resolutions(var) <= max_resolutions &&
           store_.count(Lit::positive(var)) + store_.count(Lit::negative(var)) > 0;
  }

  void enqueue(Var var) {
    if (queued_[var] != 0 || !is_candidate(var)) return;
    queued_[var] = 1;
    queue_.emplace(resolutions(var), var);
  }

  /// Fills `resolvents_`, unless they would outweigh the clauses they replace.
  bool find_resolvents(Var var) {
    if (!is_candidate(var)) return false;
    const Lit pivot = Lit::positive(var);
    std::size_t spare_literals = collect(pivot, positive_) + collect(~pivot, negative_);
    static const int slack = getenv("SLACK") ? atoi(getenv("SLACK")) : 0;
    spare_literals += slack;
    const std::size_t max_clauses = positive_.clauses.size() + negative_.clauses.size();
    const bool has_gate =
        find_and_gate(pivot, positive_, negative_) || find_and_gate(~pivot, negative_, positive_);

    resolvents_.clear();
    for (std::size_t i = 0; i < positive_.clauses.size(); ++i) {
      for (std::size_t j = 0; j < negative_.clauses.size(); ++j) {
        // Resolvents among the gate's clauses, and among the others, follow from the mixed ones.
        if (has_gate && (i < positive_.in_gate) == (j < negative_.in_gate)) continue;
        if (!resolve(positive_.clauses[i], negative_.clauses[j], var)) continue;
        if (resolvents_.size() == max_clauses ||
            resolvent_.size() > std::min(spare_literals, max_resolvent_size)) {
          return false;
        }
        spare_literals -= resolvent_.size();
        resolvents_.add(resolvent_);
      }
    }
    return true;
  }

  /// Returns the number of literals collected.
  std::size_t collect(Lit lit, Side& side) {
    side.clauses.clear();
    std::size_t literals = 0;
    for (const ClauseId id : store_.occurrences(lit)) {
      side.clauses.push_back(store_[id]);
      literals += store_[id].size();
    }
    return literals;
  }

  /// Looks for the clauses of `output` = AND(inputs), and moves them to the front of their sides.
  bool find_and_gate(Lit output, Side& with_output, Side& with_negation) {
    const auto input_of = [&](Clause binary) { return binary[binary[0] == ~output ? 1 : 0]; };
    const auto mark_inputs = [&](char value) {
      for (const Clause clause : with_negation.clauses) {
        if (clause.size() == 2) marked_[input_of(clause).index()] = value;
      }
    };
    mark_inputs(1);
    const auto base = std::ranges::find_if(with_output.clauses, [&](Clause clause) {
      return std::ranges::all_of(
          clause, [&](Lit lit) { return lit == output || marked_[(~lit).index()] != 0; });
    });
    mark_inputs(0);
    if (base == with_output.clauses.end()) return false;

    std::swap(*base, with_output.clauses.front());
    with_output.in_gate = 1;
    with_negation.in_gate = 0;
    for (Clause& clause : with_negation.clauses) {
      if (clause.size() == 2 &&
          std::ranges::binary_search(with_output.clauses.front(), ~input_of(clause))) {
        std::swap(clause, with_negation.clauses[with_negation.in_gate++]);
      }
    }
    return true;
  }

  /// Fills `resolvent_`. Returns false for a tautology.
  bool resolve(Clause first, Clause second, Var pivot) {
    store_.charge(10 + 3 * (first.size() + second.size()));
    resolvent_.clear();
    std::ranges::set_union(first, second, std::back_inserter(resolvent_));
    std::erase_if(resolvent_, [&](Lit lit) { return lit.var() == pivot; });
    return std::ranges::adjacent_find(resolvent_, {}, &Lit::var) == resolvent_.end();
  }

  void replace_by_resolvents(Var var) {
    const bool fewer_positive = positive_.clauses.size() < negative_.clauses.size();
    reduction_.eliminate(Lit::of(var, fewer_positive),
                         (fewer_positive ? positive_ : negative_).clauses);
    for (const bool sign : {true, false}) {
      for (const ClauseId id : store_.occurrences(Lit::of(var, sign))) store_.remove(id);
    }
    for (const Clause resolvent : resolvents_) store_.add(resolvent);
  }

  using Ranked = std::pair<std::uint32_t, Var>;

  Reduction& reduction_;
  ClauseStore store_;
  std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> queue_;
  std::vector<char> queued_;
  std::vector<char> marked_;
  Side positive_;
  Side negative_;
  std::vector<Lit> resolvent_;
  ClauseList resolvents_;
};

}  // namespace

void eliminate_variables(Reduction& reduction, Work budget) { Eliminator(reduction).run(budget); }

}  // namespace quadrat
