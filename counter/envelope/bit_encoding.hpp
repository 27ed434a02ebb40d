#pragma once

#include <optional>
#include <vector>

#include "counter/envelope/problem.hpp"
#include "counter/tables/factor_graph.hpp"

namespace quadrat::internal {

/// Gives a factor graph to the envelope, with each variable's value in binary: "The envelope of
/// tables" in docs/guarantees.md. No variable may be hidden, and no weight negative.
class BitEncoding {
 public:
  explicit BitEncoding(FactorGraph graph);

  /// There is none if the count is plainly 0. Throws Unsupported if a table has too many bits.
  std::optional<EnvelopeProblem> problem() const;
  /// The formula's model for one of the problem.
  Model decode(const Model& bits, RandomStream& random) const;

 private:
  FactorGraph graph_;
  /// For each variable its first bit, and then the number of all.
  std::vector<Var> first_bits_{0};
};

}  // namespace quadrat::internal
