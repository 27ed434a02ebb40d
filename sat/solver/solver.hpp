#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/bits.hpp"
#include "core/cnf.hpp"
#include "core/verdict.hpp"
#include "core/work.hpp"

namespace quadrat::internal {

/// A variable, and the literal that makes it equal to its copy in a second instance of the formula.
struct Link {
  Var var;
  Lit equal;
};

/// One CryptoMiniSat instance. It is loaded on first use, because many runs never need it.
///
/// The library checks its preconditions with assertions that end the process, so each of them is
/// met or checked in here. One thread at a time may use a Solver. After a cancellation it must be
/// unloaded before it solves again.
class Solver {
 public:
  explicit Solver(std::shared_ptr<const Cnf> cnf);
  ~Solver();
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// Names the formula to load from now on. An instance that is loaded stays, with all it has
  /// learnt, so each of its models must be a model of `cnf` too. Its `shared_clauses` rest on that
  /// as well.
  void rebase(std::shared_ptr<const Cnf> cnf) { cnf_ = std::move(cnf); }

  /// Forgets all that was added or learnt, and what that cost.
  void unload();

  /// Lets the solver eliminate every variable but these. Ends the use of `find_defined`.
  void focus_on(std::vector<Var> support);

  /// Returns the first of `count` new variables.
  Var add_variables(Var count);
  void add_clause(Clause clause);
  void add_clause(std::initializer_list<Lit> clause) {
    add_clause({clause.begin(), clause.size()});
  }
  /// Ends the use of `find_defined`.
  void add_xor(const std::vector<Var>& variables, bool parity);

  /// The verdict is unknown only if about `budget` has been spent.
  Verdict solve(std::span<const Lit> assumptions = {}, Work budget = unlimited);
  Verdict solve_within_conflicts(std::span<const Lit> assumptions, std::uint64_t max_conflicts);

  /// From now on `solve` works in slices and calls `pause` between them, unless it is empty.
  void pause_between_slices(std::function<void()> pause) { pause_ = std::move(pause); }

  /// After a satisfiable verdict.
  bool value(Var var) const;
  Model model() const;
  /// After an unsatisfiable verdict: those of the assumptions that are enough for it.
  std::vector<Lit> failed_assumptions() const;

  /// Literals of the formula's variables that are known to hold in every model.
  std::vector<Lit> fixed_literals();

  /// Short learnt clauses over the formula's own variables. They follow from all that was added, so
  /// they exclude no solution unless that does.
  ClauseList shared_clauses();
  /// Adds those of another solver of this formula, whenever it loads from now on.
  void take_shared_clauses(std::shared_ptr<const ClauseList> shared_clauses) {
    shared_clauses_ = std::move(shared_clauses);
  }

  /// Whether the library's search behind `find_defined` passes a self-test, which is run once.
  static bool can_find_defined();

  /// A new variable, with the sign that `find_defined` needs for a link's `equal`.
  Lit add_indicator();

  /// Arjun's IntegratedImplicit. Tests the `candidates` from last to first, and returns those that
  /// the `kept` variables and the remaining candidates define. A test that exceeds `max_conflicts`
  /// keeps its variable.
  ///
  /// The solver must hold a satisfiable formula and its copy, in which the copy of v is
  /// v + `copy_offset`. Each `equal` must come from `add_indicator`.
  std::vector<Var> find_defined(std::span<const Link> kept, std::span<const Link> candidates,
                                Var copy_offset, std::uint32_t max_conflicts);

  /// Takes over unit clauses, to add them before its next use. For destructors: this needs no
  /// memory, and does not call the library, which an exception may have left in mid-step.
  void fix_later(std::list<Lit>& literals) noexcept;
  /// Worth calling after many unit clauses: every later call gets cheaper.
  void drop_fixed_variables_later() noexcept;
  /// Call when no added XOR is in use any more. Clears them away if they slow the search, on a long
  /// run by loading afresh, so all added variables and constraints may be gone afterwards.
  void shed_retired_xors();

  Work work() const { return work_; }
  /// A floor for the work of one call, known without loading anything.
  Work least_call_work() const;
  /// How many instances have been created.
  unsigned loads() const { return loads_; }

 private:
  struct Instance;

  Instance& instance();
  void charge_search();

  std::shared_ptr<const Cnf> cnf_;
  std::shared_ptr<const ClauseList> shared_clauses_;
  std::optional<std::vector<Var>> support_;
  /// Declared before the instance, which watches and resets it.
  std::atomic<bool> must_pause_ = false;
  std::unique_ptr<Instance> instance_;
  std::function<void()> pause_;
  Work work_ = 0;
  Work search_work_ = 0;
  std::uint64_t conflicts_ = 0;
  unsigned loads_ = 0;
};

}  // namespace quadrat::internal
