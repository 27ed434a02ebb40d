#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "quadrat/count.hpp"

namespace quadrat {

struct Best;

enum class Engine {
  /// Shares the work, and answers exactly if the exact engine finishes first.
  automatic,
  /// Cannot use negative or complex weights.
  hashing,
  exact,
  /// Draws from an upper bound, and rejects. It estimates weighted counts too, but cannot use
  /// negative weights.
  envelope,
  /// Variable elimination on dense tables. It cannot use complex weights.
  tables,
};

/// How to find the independent support. The manual explains each under `--support`.
enum class SupportMethod { arjun, gates, padoa, simple, none };

/// How hashing lists a cell. For samples, `scan` also asks for rejection and `solver` rules it out.
enum class CellMethod { automatic, solver, scan };

/// Told that `done` of a phase's `total` steps are finished; `total` is 0 when unknown. The phase
/// is for people to read. Calls may come from any worker thread, but never two at once.
using Progress =
    std::function<void(std::string_view phase, std::uint64_t done, std::uint64_t total)>;

struct ReadOptions {
  /// Skips the weight lines, even faulty ones. Of tables, it keeps only which entries are 0.
  bool unweighted = false;
  std::stop_token stop = {};
  /// Overrules what the content shows. The names are those of `--from`, such as "uvl" and "opb".
  std::string format = {};
};

struct SessionOptions {
  /// The same seed, threads and calls give the same results.
  std::uint64_t seed = 1;
  /// Up to 1024. With 0, one for each core that the process may use.
  unsigned threads = 0;
  Engine engine = Engine::automatic;
  /// For the exact engine's cache. The dense tables, the envelope's and a decision diagram each get
  /// as much again, and frontier DP half.
  std::size_t cache_bytes = std::size_t{1} << 30U;
  /// Without this a count takes less memory, but a later `sample` has to start afresh.
  bool expects_sampling = true;
  Progress on_progress = {};
  SupportMethod support = SupportMethod::arjun;
  CellMethod cells = CellMethod::automatic;
  /// Told of sizes and methods, in words that may change. It is called as `on_progress` is.
  std::function<void(std::string_view)> on_remark = {};
};

struct CountOptions {
  /// Literals that must hold, for this call only.
  std::vector<int> assumptions = {};
  /// The count is within a factor 1 + epsilon of the truth with probability at least 1 - delta.
  double epsilon = 0.8;
  double delta = 0.2;
  std::stop_token stop = {};
  /// Told of ever closer bounds while the count is under way, unless a weight is negative. Calls
  /// may come from any worker thread, but never two at once.
  std::function<void(const Bounds&)> on_bounds = {};
  /// Allows a count to be rounded, and a weighted one to be estimated. A formula with weighted
  /// tables does not need this option, but with it waits less long for a certain answer.
  bool estimate = false;
};

struct SampleOptions {
  /// Literals that must hold, for this call only.
  std::vector<int> assumptions = {};
  /// With probability at least 1 - delta, each solution's chance is within a factor 1 + epsilon of
  /// uniform.
  double epsilon = 0.3;
  double delta = 0.01;
  /// Extends each sample to all variables. Only its projected part has the guarantee, and with
  /// several threads only that is sure to repeat.
  bool full = false;
  std::stop_token stop = {};
  /// Allows samples that are not independent, and more than were asked for. That is faster where
  /// the solver has to list cells.
  bool batch = false;
  /// Draws each sample from the solutions that the call has not given yet, and gives fewer than
  /// were asked for if there are no more.
  bool distinct = false;
};

struct MarginalOptions {
  std::vector<int> assumptions = {};
  /// If the shares are estimated, then with probability at least 1 - delta none of them is off by
  /// more than epsilon. That is a difference, not a factor.
  double epsilon = 0.05;
  double delta = 0.05;
  std::stop_token stop = {};
  /// Only these variables get shares. Unlike a projection, that changes none of them.
  std::optional<std::vector<int>> show = {};
  /// A bit-vector that has at most so many values in the solutions gets a share for each, and none
  /// for its bits.
  unsigned values = 0;
  /// Also gives each variable's sensitivity. That compiles the formula, however long it takes.
  bool sensitivity = false;
};

struct BackboneOptions {
  std::vector<int> assumptions = {};
  /// The variables to look at, in place of those that `marginals` has.
  std::optional<std::vector<int>> show = {};
  std::stop_token stop = {};
};

struct ExplainOptions {
  std::vector<int> assumptions = {};
  std::stop_token stop = {};
};

struct BestOptions {
  std::vector<int> assumptions = {};
  /// How many solutions. There are fewer only if the formula has no more.
  std::size_t count = 1;
  /// One of these may be an attribute of a feature model, or a sum such as "2*a + b". Without them,
  /// the file's objective counts, or else the weight.
  std::string minimize = {};
  std::string maximize = {};
  std::stop_token stop = {};
  /// Told of better solutions and closer bounds while the search goes on.
  std::function<void(const Best&)> on_best = {};
};

struct EvaluateOptions {
  std::vector<int> assumptions = {};
  bool gradients = true;
  std::stop_token stop = {};
};

struct ListOptions {
  std::vector<int> assumptions = {};
};

struct CoverOptions {
  std::vector<int> assumptions = {};
  /// How many literals a combination has: 1, 2 or 3.
  unsigned strength = 2;
  std::stop_token stop = {};
  /// Now and then told of a cover, while the search for a better one goes on. It is complete unless
  /// `rows` is set.
  std::function<void(const std::vector<std::vector<int>>&)> on_cover = {};
  /// There are at most so many solutions, with as many combinations as can be found room for.
  std::optional<std::size_t> rows = {};
  /// The first solutions are these, completed where they lack a variable. They count among `rows`.
  std::vector<std::vector<int>> keep = {};
  /// A bit-vector that has at most so many values in the solutions is combined by those, and not by
  /// its bits.
  unsigned values = 0;
  /// If this is set, a row of `keep` that is in no solution is left out, and this is told its
  /// index. Otherwise such a row is a `std::invalid_argument`.
  std::function<void(std::size_t)> on_stale_row = {};
};

enum class CircuitFormat { d4, c2d };

struct CompileOptions {
  std::vector<int> assumptions = {};
  CircuitFormat format = CircuitFormat::d4;
  std::stop_token stop = {};
  /// Also gives `Compiled::model`.
  bool with_model = false;
};

struct SupportOptions {
  /// Tests every variable to the end, which can take far longer.
  bool minimal = false;
  std::stop_token stop = {};
};

struct SimplifyOptions {
  std::stop_token stop = {};
};

struct CheckOptions {
  std::stop_token stop = {};
  /// Under which the samples were drawn.
  std::vector<int> assumptions = {};
  /// With 1, 2 or 3, it measures the coverage of that strength, and tests for no bias.
  unsigned coverage = 0;
};

}  // namespace quadrat
