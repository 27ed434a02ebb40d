#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "quadrat/count.hpp"
#include "quadrat/errors.hpp"
#include "quadrat/export.hpp"
#include "quadrat/formula.hpp"
#include "quadrat/options.hpp"
#include "quadrat/results.hpp"
#include "quadrat/solutions.hpp"

namespace quadrat {
namespace internal {
struct SessionAccess;
}

/// Given one sample, as a literal for each projected variable in rising order. Returns whether it
/// wants more. Calls may come from any worker thread, but never two at once.
using SampleCallback = std::function<bool(std::span<const int> sample)>;

/// Hands each of its samples to `take`, as literals in any order. A sample gives a value to every
/// projected variable, and perhaps to others.
using SampleSource = std::function<void(const std::function<void(std::span<const int>)>& take)>;

/// Answers questions about a formula, in any order, and keeps the work that they share.
///
/// A session serves one call at a time, and throws std::logic_error at a second. Separate sessions
/// are safe in separate threads. After any exception, its own or a callback's, it can still be
/// used.
class QUADRAT_EXPORT Session {
 public:
  explicit Session(Formula formula = {}, const SessionOptions& options = {});
  Session(Session&& other) noexcept;
  Session& operator=(Session&& other) noexcept;
  ~Session();

  const Formula& formula() const;
  /// As `Formula::save`, but with the circuit that the session has compiled, if it has one.
  std::string save() const;

  /// Does the same as `Formula::literals`, but also takes a comparison of a bit-vector, such as
  /// "len<5". That may add a variable outside the projection, which only assumptions may use.
  std::vector<int> assumptions(const std::vector<std::string>& words);

  /// As in Formula. The next answer starts afresh.
  void add_clause(const std::vector<int>& literals);
  void add_clauses(std::span<const int> literals);
  void add_xor(const std::vector<int>& literals);
  void add_linear(const std::vector<int>& literals, Comparison comparison, const mpz_class& bound,
                  const std::vector<mpz_class>& coefficients = {});
  void add_gate(int output, GateKind kind, const std::vector<int>& inputs);
  void require(std::string_view expression);
  /// As in Formula. What the session has compiled stays of use.
  void set_weights(int variable, mpq_class if_true, mpq_class if_false);
  void set_complex_weights(int variable, ComplexWeight if_true, ComplexWeight if_false);

  /// Projected variables that determine all the others, in rising order; none if there are no
  /// solutions. Those with weights are always among them.
  std::vector<int> support(const SupportOptions& options = {});

  Simplified simplify(const SimplifyOptions& options = {});

  /// Each call makes random choices of its own. Throws Unsupported if the chosen engine cannot
  /// answer.
  Count count(const CountOptions& options = {});

  /// Hands over independent samples as they are drawn. With weights, a solution's chance is in
  /// proportion to its weight. Throws NoSolutions, and Unsupported also for a negative weight.
  void sample(std::uint64_t samples, const SampleCallback& take, const SampleOptions& options = {});
  std::vector<std::vector<int>> sample(std::uint64_t samples, const SampleOptions& options = {});
  /// Of the last call of `sample`, if it has returned.
  std::optional<SampleQuality> sample_quality() const;

  /// Exact where the formula can be compiled, and otherwise from samples. Throws as `sample` does.
  Marginals marginals(const MarginalOptions& options = {});

  /// The literals that hold in every solution that does not weigh 0, in rising order of their
  /// variables. Throws NoSolutions.
  std::vector<int> backbone(const BackboneOptions& options = {});

  /// Assumptions and constraints that together rule out every solution, and of which none can be
  /// left out. It is empty if there is a solution.
  std::vector<Cause> explain(const ExplainOptions& options = {});

  /// Throws NoSolutions, and Unsupported if there is nothing to optimise.
  Best best(const BestOptions& options = {});

  /// Counts under many vectors of weights, which stand end to end. Each has two weights for each
  /// projected variable in rising order: if it is true, and if it is false. They replace the
  /// formula's own, but not its tables. The first call compiles the formula.
  Evaluation evaluate(std::span<const double> weights, const EvaluateOptions& options = {});

  /// Every projected solution once, but none that weighs 0.
  Solutions list(const ListOptions& options = {});

  /// Few solutions that together hold every combination of projected literals that any solution
  /// holds. Those that weigh 0 are left out of both. Throws NoSolutions.
  std::vector<std::vector<int>> cover(const CoverOptions& options = {});
  /// Of the last call of `cover`, if it has returned and its rows were limited.
  std::optional<Coverage> coverage() const;

  /// Weights play no part. From then on the session answers from this circuit where it can.
  Compiled compile(const CompileOptions& options = {});

  /// Tests any sampler's samples. It may have to count or sample, and then throws as those do.
  SampleCheck check(const SampleSource& samples, const CheckOptions& options = {});

 private:
  friend struct internal::SessionAccess;
  class State;

  State& state() const;

  std::unique_ptr<State> state_;
};

}  // namespace quadrat
