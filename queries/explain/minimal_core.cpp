#include "queries/explain/minimal_core.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/cancellation.hpp"
#include "core/occurrences.hpp"
#include "sat/solver/solver.hpp"

namespace quadrat::internal {
namespace {

/// Tries to delete each selector in turn. A refutation also drops all that it does not use, and a
/// model is rotated to show that further ones are needed (Belov and Marques-Silva, FMCAD 2011).
class CoreShrinker {
 public:
  CoreShrinker(const std::shared_ptr<const Cnf>& cnf, std::span<const Lit> selectors)
      : cnf_(*cnf),
        selectors_(selectors),
        solver_(cnf),
        occurrences_(*cnf),
        is_open_(cnf->literal_slots()),
        is_needed_(is_open_) {
    for (const Lit selector : selectors) is_open_.set(selector.index());
  }

  std::vector<std::size_t> run(const Progress& progress) && {
    std::vector<Lit> open(selectors_.begin(), selectors_.end());
    while (!open.empty()) {
      progress("making the conflict minimal", selectors_.size() - open.size(), selectors_.size());
      const Lit tested = open.back();
      open.pop_back();
      if (solver_.solve(open) == Verdict::satisfiable) {
        model_ = solver_.model();
        rotate_from(tested);
      } else {
        const std::vector<Lit> used = solver_.failed_assumptions();
        settle(tested, false);
        for (const Lit selector : open) {
          if (!std::ranges::binary_search(used, selector)) settle(selector, false);
        }
      }
      std::erase_if(open, [&](Lit selector) { return !is_open_[selector.index()]; });
    }
    std::vector<std::size_t> core;
    for (std::size_t place = 0; place < selectors_.size(); ++place) {
      if (is_needed_[selectors_[place].index()]) core.push_back(place);
    }
    return core;
  }

 private:
  /// Each of these has been made true: a selector, a literal for its sake, and the negation of the
  /// selector that has had to give way.
  using Rotation = std::array<Lit, 3>;

  void settle(Lit selector, bool is_needed) {
    is_open_.reset(selector.index());
    is_needed_[selector.index()] = is_needed;
    solver_.add_clause({is_needed ? selector : ~selector});
  }

  void make_true(Lit lit) { model_[lit.var()] = lit.is_positive(); }

  /// A clause with the negation of `lit` that the model falsifies.
  std::optional<Clause> broken_by(Lit lit) const {
    for (const ClauseId id : occurrences_[~lit]) {
      if (std::ranges::none_of(cnf_.clauses[id],
                               [&](Lit each) { return is_true_in(model_, each); }))
        return cnf_.clauses[id];
    }
    return std::nullopt;
  }

  /// Finds a model in which an open selector is false in place of this one, and keeps that.
  std::optional<Rotation> rotate(Lit selector) {
    const auto leaves_out_selector = [&](Lit lit) {
      return is_needed_[(~lit).index()] || is_open_[(~lit).index()];
    };
    make_true(selector);
    const Clause first = broken_by(selector).value_or(Clause());
    for (const Lit lit : first) {
      if (leaves_out_selector(lit)) continue;
      make_true(lit);
      const Clause second = broken_by(lit).value_or(Clause());
      for (const Lit other : second) {
        if (!is_open_[(~other).index()]) continue;
        make_true(other);
        if (!broken_by(selector) && !broken_by(lit) && !broken_by(other))
          return Rotation{selector, lit, other};
        make_true(~other);
      }
      make_true(~lit);
    }
    make_true(~selector);
    return std::nullopt;
  }

  /// The model has all selectors that are left but this one.
  void rotate_from(Lit selector) {
    settle(selector, true);
    for (std::vector<Rotation> path;;) {
      throw_if_cancelled();
      if (const std::optional<Rotation> next = rotate(selector)) {
        settle(selector = ~path.emplace_back(*next).back(), true);
        continue;
      }
      if (path.empty()) return;
      for (const Lit lit : path.back()) make_true(~lit);
      selector = path.back().front();
      path.pop_back();
    }
  }

  const Cnf& cnf_;
  std::span<const Lit> selectors_;
  Solver solver_;
  Occurrences occurrences_;
  // By literal.
  Bits is_open_;
  Bits is_needed_;
  Model model_;
};

}  // namespace

std::optional<std::vector<std::size_t>> some_core(const std::shared_ptr<const Cnf>& cnf,
                                                  std::span<const Lit> selectors) {
  Solver solver(cnf);
  if (solver.solve(selectors) == Verdict::satisfiable) return std::nullopt;
  const std::vector<Lit> used = solver.failed_assumptions();
  std::vector<std::size_t> core;
  for (std::size_t place = 0; place < selectors.size(); ++place) {
    if (std::ranges::binary_search(used, selectors[place])) core.push_back(place);
  }
  return core;
}

std::vector<std::size_t> minimal_core(const std::shared_ptr<const Cnf>& cnf,
                                      std::span<const Lit> selectors, const Progress& progress) {
  return CoreShrinker(cnf, selectors).run(progress);
}

}  // namespace quadrat::internal
