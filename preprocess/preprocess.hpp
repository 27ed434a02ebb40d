#pragma once

#include <functional>
#include <memory>

#include "core/formula.hpp"
#include "core/progress.hpp"
#include "preprocess/reduction.hpp"
#include "sat/scan/schedule.hpp"
#include "sat/solver/solver.hpp"

namespace quadrat::internal {

/// Any combination keeps the projected solutions.
struct Techniques {
  enum class Padoa { off, simple, integrated };

  bool units = false;
  bool equivalences = false;
  bool probing = false;
  bool gates = false;
  bool elimination = false;
  bool simulation = false;
  bool backbone = false;
  Padoa padoa = Padoa::off;
  bool local_padoa = false;
  /// It allows a test more conflicts than the paper does.
  bool patient_padoa = false;
  /// The threads that Padoa's test may use, once it turns out slow.
  unsigned workers = 1;
  /// A large circuit whose solutions the scan finds quickly is then left as it is, for hashing.
  bool sweep_trial = false;
  /// As in Reduction.
  bool keeps_projection = false;
  // Only `inprocess` uses these.
  bool vivification = false;
  bool sparsification = false;

  static Techniques of(SupportMethod method);

  Techniques keeping_projection() const {
    Techniques kept = *this;
    kept.keeps_projection = true;
    // A smaller support is of little use while the variables that it defines must stay.
    kept.padoa = Padoa::off;
    return kept;
  }
};

enum class Effort {
  /// The support is only a means: stop once cells are cheap, or a fixed budget is spent.
  enough,
  /// Test every variable, within a conflict limit.
  full,
  /// Test every variable to the end.
  minimal,
};

struct Preprocessed {
  Reduction reduction;
  /// The reduction's formula and support, ready to scan.
  std::shared_ptr<const Schedule> schedule;
  /// Perhaps never loaded. If it is, it has learnt much that listing cells can use.
  std::unique_ptr<Solver> solver;
  /// Hashing will take less than simplifying would have.
  bool is_left_to_the_scan = false;
};

/// Padoa's test counts as slow once it has taken this much.
inline constexpr Work slow_padoa = 150'000'000;

/// Is called between the steps of a Padoa's test that has turned out slow, with a way to get the
/// formula as it stands, and the test's work so far. It returns true if it needs no smaller
/// support, which ends the test.
using EarlyAttempt = std::function<bool(const std::function<Preprocessed()>& so_far, Work tested)>;

/// Finds an independent support and shrinks the formula around it. The result depends on the
/// arguments alone. Unless the effort is `enough`, an unsatisfiable formula comes back refuted.
Preprocessed preprocess(const Formula& formula, const Techniques& techniques, Effort effort,
                        const Progress& progress = ignore_progress,
                        const EarlyAttempt& attempt = {});

struct Pass {
  /// About the most that the steps take together, beyond a few passes over the formula.
  Work budget;
  /// How many have gone before.
  unsigned number = 0;
};

/// Inprocessing shrinks a reduction further, by the techniques that pay only in a long run.
Preprocessed inprocess(Reduction reduction, const Techniques& techniques, const Pass& pass);

}  // namespace quadrat::internal
