#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "core/bits.hpp"
#include "core/occurrences.hpp"
#include "sat/cdcl/cdcl_core.hpp"

namespace quadrat::internal {

/// Changes a model as little as it can, so that some literals hold. That costs in proportion to
/// the change, not to the formula, but it may fail where a solver would not.
class ModelRepair {
 public:
  explicit ModelRepair(const Cnf& cnf) : cnf_(cnf), occurrences_(cnf), cdcl_(cnf) {}

  /// Sets the literals that are to hold. Returns false if that turns out impossible. It is quickest
  /// if they differ from the last ones only at the end.
  bool assume(std::span<const Lit> literals) {
    assumed_.erase(std::ranges::mismatch(assumed_, literals).in1, assumed_.end());
    cdcl_.go_back_to(static_cast<std::uint32_t>(assumed_.size()));
    for (const Lit lit : literals.subspan(assumed_.size())) {
      if (cdcl_.is_true(~lit)) return false;
      assumed_.push_back(lit);
      if (!cdcl_.decide(lit)) return false;
    }
    return cdcl_.settle();
  }

  /// The literal must hold in every model. It also drops the assumed ones.
  void add_implied(Lit lit) {
    assume({});
    cdcl_.add({&lit, 1});
  }

  /// The assumed literals, and those that follow from them by propagation.
  std::span<const Lit> implied() const { return cdcl_.assigned_from(1); }

  /// Fills `changes` with literals, none of a `pinned` variable, that make the model one in which
  /// the assumed literals hold. Returns whether it has found such.
  bool repair(const Model& model, const Bits& pinned, std::vector<Lit>& changes) {
    changes.clear();
    const bool is_repaired = cdcl_.settle() && find_changes(model, pinned, changes);
    cdcl_.go_back_to(static_cast<std::uint32_t>(assumed_.size()));
    return is_repaired;
  }

  Work work() const { return cdcl_.work() + work_; }

 private:
  bool find_changes(const Model& model, const Bits& pinned, std::vector<Lit>& changes) {
    // The new model is the trail, and the old one wherever the trail is silent. A clause can only
    // break when one of its literals turns false, and is looked at then.
    std::size_t read = 0;
    const auto read_trail = [&] {
      for (const std::span<const Lit> trail = implied(); read < trail.size(); ++read) {
        const Lit lit = trail[read];
        work_ += 2;
        if (model[lit.var()] == lit.is_positive()) continue;
        if (pinned[lit.var()]) return false;
        changes.push_back(lit);
      }
      return true;
    };
    if (!read_trail()) return false;
    for (std::size_t next = 0; next < changes.size();) {  // they grow on the way
      for (const ClauseId id : occurrences_[~changes[next++]]) {
        if (!satisfy(cnf_.clauses[id], model, pinned)) return false;
      }
      if (!read_trail()) return false;
    }
    return true;
  }

  bool satisfy(Clause clause, const Model& model, const Bits& pinned) {
    std::optional<Lit> best;
    work_ += 3;
    for (const Lit lit : clause) {
      work_ += 2;
      if (cdcl_.is_true(lit)) return true;
      if (cdcl_.is_true(~lit)) continue;
      if (model[lit.var()] == lit.is_positive()) return true;
      if (pinned[lit.var()]) continue;
      if (!best || occurrences_[~lit].size() < occurrences_[~*best].size()) best = lit;
    }
    return best && cdcl_.decide(*best);
  }

  const Cnf& cnf_;
  Occurrences occurrences_;
  CdclCore cdcl_;
  /// There is one for each level of the trail.
  std::vector<Lit> assumed_;
  Work work_ = 0;
};

}  // namespace quadrat::internal
