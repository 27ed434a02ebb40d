#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "core/work.hpp"
#include "counter/tables/factor_graph.hpp"

namespace quadrat::internal {

/// The order in which a graph's factors are multiplied, two tables at a time. A variable is
/// eliminated as soon as no other table has it, so the root is a number: the count. This is
/// variable elimination (Dechter, 1999) in the form that tensor networks use.
class ContractionTree {
 public:
  using Id = std::uint32_t;
  static constexpr Id none = ~Id{0};
  /// No table may have more entries. It keeps all sizes within a word.
  static constexpr double most_entries = 0x1p60;

  struct Node {
    /// The variables of its table, in rising order.
    std::vector<Var> scope;
    /// A leaf has none. It is the factor of its number, or beyond those the constant 1.
    Id left = none;
    Id right = none;
    /// It eliminates only hidden variables, for which some value has to give a 1. All nodes that
    /// hold a hidden variable are below such a one.
    bool is_existential = false;

    bool is_leaf() const { return left == none; }
  };

  /// The order has all variables, the hidden ones first. There is no tree if a table is too large.
  /// The graph must outlive it.
  static std::optional<ContractionTree> of(const FactorGraph& graph, std::span<const Var> order);

  const FactorGraph& graph() const { return *graph_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  Id root() const { return root_; }
  /// Each node comes after its inputs, in an order that keeps few large tables alive.
  std::vector<Id> bottom_up() const;

  double entries_of(std::span<const Var> scope) const;
  /// What one step costs that makes so many products, and reads and writes so many entries.
  static double work_of_step(double products, double entries) {
    return 300 + 0.12 * products + 0.3 * entries;
  }
  /// Of one pass in floats.
  double work() const;

  /// Simulated annealing by rotations (Kalachev, Panteleev and Yung, 2021), in which a step's cost
  /// matters less the higher the `temperature` is. Passes over all nodes once, and returns the
  /// work.
  Work rotate(double temperature, RandomStream& random);
  /// Splits the steps that add up many terms for each entry, since a sample has to weigh all those.
  void split_long_sums();

 private:
  class Builder;

  explicit ContractionTree(const FactorGraph& graph);
  Id add(Node node);
  double work_of(std::span<const Var> scope, std::span<const Var> left,
                 std::span<const Var> right) const;

  const FactorGraph* graph_;
  std::vector<double> sizes_;
  std::vector<Node> nodes_;
  Id root_ = none;
};

}  // namespace quadrat::internal
