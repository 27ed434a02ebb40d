#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "api/sample_decoder.hpp"
#include "core/formula.hpp"
#include "core/progress.hpp"
#include "hashing/worker.hpp"
#include "preprocess/preprocess.hpp"
#include "sampler/hashing_sampler.hpp"

namespace quadrat {

enum class Engine { automatic, hashing };

struct Options {
  std::uint64_t seed = 1;
  unsigned threads = 1;
  Engine engine = Engine::automatic;
  SupportMethod support = SupportMethod::arjun;
  CellMethod cells = CellMethod::automatic;
  Progress progress = ignore_progress;
};

struct Count {
  mpz_class value;
  bool is_exact = false;
  bool is_satisfiable = false;
  /// With the guarantee's confidence, the true count is between these.
  mpz_class lower;
  mpz_class upper;
};

/// What preprocessing leaves for hashing.
struct Summary {
  std::size_t hashed_variables = 0;
  std::size_t free_variables = 0;
  std::size_t clauses = 0;
};

/// A smaller formula with the same count.
struct Simplified {
  Formula formula;
  /// For each of its variables, the user's variable; none for one that was added to cut an XOR.
  std::vector<std::optional<Var>> original;
  /// The user's projected variables that its multiplier stands for, in rising order.
  std::vector<Var> free_variables;
};

/// Carries one formula through support, counting and sampling, doing shared steps only once.
class Session {
 public:
  explicit Session(Formula formula, Options options = {});
  ~Session();

  const Formula& formula() const { return formula_; }

  /// Preprocesses for counting and sampling, if that has not been done.
  Summary prepare();

  /// An independent support of the projection, in rising order; empty if there are no solutions.
  std::vector<Var> support(bool minimal = false);

  Simplified simplify();

  Count count(const Guarantee& guarantee = {});

  /// Samples cover the projection, or with `full` all variables. Throws NoSolutions.
  SamplingMethod sample(const SampleRequest& request, bool full, const SampleSink& sink);

  /// How many SAT solver instances the session has created.
  unsigned solver_instances() const;

 private:
  struct Prepared;

  Prepared& prepared(Effort effort);
  Reduction reduced(Effort effort);

  Formula formula_;
  Options options_;
  std::unique_ptr<Prepared> prepared_;
  unsigned retired_solver_instances_ = 0;
};

}  // namespace quadrat
