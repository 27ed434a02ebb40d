#pragma once

#include <optional>
#include <vector>

#include "circuit/chances.hpp"
#include "circuit/evaluator.hpp"
#include "core/formula.hpp"
#include "core/progress.hpp"
#include "core/random.hpp"

namespace quadrat::internal {

/// Draws solutions of a circuit in exact proportion to their weights, by one walk from the root for
/// each: "Samples from a circuit" in docs/guarantees.md.
class CircuitSampler {
 public:
  /// The chances must outlive it, and must not be weightless. Floats decide each step unless the
  /// random number comes within their error of the boundary. Tests widen that by `extra_error`.
  explicit CircuitSampler(const Chances& chances, std::uint64_t extra_error = 0)
      : chances_(chances),
        error_(chances.most_error() + extra_error),
        solution_(chances.circuit().variable_count()) {}

  // Each solution is valid until the next call.
  const Bits& draw(RandomStream& random);
  /// Draws from the solutions that this function has not given yet, or returns null if no weight is
  /// left. It keeps a tree of the choices that were made, with the weight left below each (after
  /// Shi, Bieber and Sutton, ICML 2020).
  const Bits* draw_distinct(RandomStream& random);

 private:
  struct Prefix {
    mpz_class weight_left;
    /// The first of the two that extend it by one choice, or 0 until it has been drawn.
    std::size_t children = 0;
  };

  /// `takes_first(gate)` decides between two branches.
  const Bits& walk(auto takes_first);
  const Evaluator& exact();

  const Chances& chances_;
  std::uint64_t error_;
  std::optional<Evaluator> exact_;
  std::vector<Prefix> prefixes_;
  std::vector<Circuit::Node> pending_;
  Bits solution_;
};

/// Hands so many samples of a formula's circuit to `take`, unless that wants no more.
void draw_samples(const Chances& chances, const Formula& formula, std::uint64_t samples,
                  RandomStream& random, const std::function<bool(std::span<const Lit>)>& take,
                  const Progress& progress);

}  // namespace quadrat::internal
