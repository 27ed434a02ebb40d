#include "queries/backbone.hpp"

#include <algorithm>

#include "core/cancellation.hpp"
#include "quadrat/errors.hpp"
#include "queries/plain_cnf.hpp"
#include "sat/cdcl/model_repair.hpp"
#include "sat/model_finder.hpp"

namespace quadrat::internal {
namespace {

/// Each candidate is a literal of all models so far (Janota, Lynce and Marques-Silva, 2015). Most
/// fall to a local repair of the last model, which costs nothing for the rest of the formula.
class BackboneSearch {
 public:
  BackboneSearch(const std::shared_ptr<const Cnf>& cnf, Work budget)
      : budget_(budget),
        finder_(cnf),
        repair_(*cnf),
        was_seen_(cnf->literal_slots()),
        none_pinned_(cnf->variable_count) {}

  Verdict find_model(std::span<const Lit> assumptions) {
    const Verdict verdict = finder_.find(
        assumptions,
        budget_ == unlimited ? unlimited : budget_ - std::min(budget_, finder_.work()));
    if (verdict != Verdict::satisfiable) return verdict;
    for (Var var = 0; var < finder_.model().size(); ++var) {
      const Lit lit = Lit::of(var, finder_.model()[var]);
      was_seen_.set(lit.index());
      finder_.prefer(was_seen_[(~lit).index()] ? lit : ~lit);
    }
    return verdict;
  }

  /// There must have been a model.
  bool is_forced(Lit lit) {
    throw_if_cancelled();
    const Lit negation = ~lit;
    if (was_seen_[negation.index()]) return false;
    if (!repair_.assume({&negation, 1})) return true;
    if (repair_.repair(finder_.model(), none_pinned_, changes_)) {
      for (const Lit change : changes_) was_seen_.set(change.index());
      return false;
    }
    if (finder_.work() >= budget_ || find_model({&negation, 1}) != Verdict::unsatisfiable)
      return false;
    repair_.add_implied(lit);
    return true;
  }

 private:
  Work budget_;
  ModelFinder finder_;
  ModelRepair repair_;
  /// By literal.
  Bits was_seen_;
  Bits none_pinned_;
  std::vector<Lit> changes_;
};

NoSolutions nothing_to_force() { return NoSolutions("the formula has no solutions"); }

}  // namespace

std::vector<Lit> backbone_of(const Formula& formula, std::span<const Lit> required,
                             std::span<const Var> variables, const Progress& progress,
                             Work budget) {
  progress("finding the backbone", 0, variables.size());
  const PlainCnf plain(formula, required);
  BackboneSearch search(plain.cnf(), budget);
  const Verdict verdict = search.find_model({});
  if (verdict == Verdict::unsatisfiable) throw nothing_to_force();
  std::vector<Lit> forced;
  for (std::size_t place = 0; verdict == Verdict::satisfiable && place < variables.size();
       ++place) {
    progress("finding the backbone", place, variables.size());
    for (const Lit lit : {Lit::positive(variables[place]), Lit::negative(variables[place])}) {
      if (search.is_forced(plain.literal(lit))) forced.push_back(lit);
    }
  }
  return forced;
}

std::vector<Lit> backbone_of(const Circuit& circuit, std::span<const Lit> excluded,
                             const Formula& formula, std::span<const Var> variables) {
  const std::vector<std::uint8_t> used = circuit.used_without(excluded);
  if (circuit.is_empty() || used.back() == 0) throw nothing_to_force();
  std::vector<Lit> forced;
  for (const Var var : variables) {
    for (const Lit lit : {Lit::positive(var), Lit::negative(var)}) {
      if (used[(~lit).renamed(formula.place_of(var)).index()] == 0) forced.push_back(lit);
    }
  }
  return forced;
}

}  // namespace quadrat::internal
