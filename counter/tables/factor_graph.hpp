#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/bits.hpp"
#include "core/formula.hpp"
#include "core/random.hpp"

namespace quadrat::internal {

/// A formula as a product of dense tables, its *factors* (Kschischang, Frey and Loeliger, 2001).
/// A discrete variable is one variable here, and a clause is a table of 0 and 1. The count, bar the
/// multiplier, is the sum of that product, in which hidden variables need only have some value.
struct FactorGraph {
  struct Variable {
    enum class Kind : std::uint8_t { boolean, discrete, helper };

    Kind kind = Kind::helper;
    /// The formula's variable, or the first indicator.
    Var first = 0;
    bool is_hidden = false;
    /// Those that are not ruled out, in rising order. A Boolean variable's 1 is true. Elsewhere, a
    /// variable's value is a place in this list.
    std::vector<std::uint32_t> values;

    void serialize(auto& archive) { archive(kind, first, is_hidden, values); }
  };

  struct Factor {
    /// The last changes fastest. Each has at least two values, except the child of a barren one.
    std::vector<Var> scope;
    std::uint32_t source = truth_values;
    /// For each entry, its index in the source.
    std::vector<std::uint32_t> places;
    /// It holds the weights of literals, whose zeros do not make the formula unsatisfiable.
    bool is_weight = false;
    /// The last variable of a table whose rows have nearly the same sum, as chances do.
    std::optional<Var> child = {};

    void serialize(auto& archive) { archive(scope, source, places, is_weight); }
  };

  /// The source of all clauses, whose entries are 0 and 1.
  static constexpr std::uint32_t truth_values = 0;

  /// The discrete variables come first, in the formula's order.
  std::vector<Variable> variables;
  std::vector<std::shared_ptr<const TableEntries>> sources;
  /// Each variable with several values is in one of these, or the child of a barren one.
  std::vector<Factor> factors;
  /// Tables that are left out because their rows have the same sum, and nothing else depends on
  /// their child (Shachter, 1986). Each comes after those of its other variables.
  std::vector<Factor> barren;
  Var formula_variable_count = 0;
  /// Then nothing else is meaningful.
  bool is_refuted = false;

  std::uint32_t size_of(Var var) const {
    return static_cast<std::uint32_t>(variables[var].values.size());
  }
  const TableEntries& source_of(const Factor& factor) const { return *sources[factor.source]; }
  /// The entries of all factors, and those of each one's source.
  std::size_t size() const;
  double source_entries() const;

  /// The index in the factor's source that these values select.
  std::uint32_t place_of(const Factor& factor, std::span<const std::uint32_t> values) const;
  /// Draws the barren variables exactly, and returns the model of the formula.
  Model complete(std::span<const std::uint32_t> values, RandomStream& random) const;
};

/// It is not if the weights are complex, or only some values of a discrete variable are counted.
bool suits_factor_graph(const Formula& formula);

enum class Barren { keep, leave_out };

FactorGraph factor_graph_of(const Formula& formula, Barren barren);

/// Rules out the values that some factor gives only zeros (Mackworth, 1977), and drops from all
/// factors the variables that are left with one.
void make_arc_consistent(FactorGraph& graph);

}  // namespace quadrat::internal
