#include <algorithm>
#include <iterator>
#include <ranges>
#include <utility>

#include "counter/tables/tree_search.hpp"
#include "queries/evaluate/arithmetic_circuit.hpp"

namespace quadrat::internal {
namespace {

/// Follows a contraction tree with slots in place of numbers.
class TableArithmeticBuilder {
 public:
  using Slot = ArithmeticCircuit::Slot;

  TableArithmeticBuilder(const Formula& formula, FactorGraph graph)
      : formula_(formula),
        graph_(std::move(graph)),
        circuit_(static_cast<Var>(formula.projected_count())),
        table_count_(graph_.factors.size()),
        values_(graph_.variables.size()) {
    // Each variable gets a factor for the weights of its literals.
    for (Var var = 0; var < graph_.variables.size(); ++var) {
      if (graph_.size_of(var) > 1)
        graph_.factors.push_back(
            {.scope = {var}, .places = std::vector<std::uint32_t>(graph_.size_of(var))});
    }
  }

  std::optional<ArithmeticCircuit> build(double most_steps) && {
    if (graph_.is_refuted) return std::move(circuit_);
    // A step is repeated for many weights, so it is worth far more search than one in a table.
    constexpr double passes = 1000;
    constexpr double budget = 1e9;
    TreeSearch search(graph_);
    search.improve(passes, budget, passes * most_steps);
    if (!search.best() || product_count(*search.best()) > most_steps) return std::nullopt;

    const ContractionTree& tree = *search.best();
    std::vector<SlotTable> tables(tree.nodes().size());
    for (const ContractionTree::Id id : tree.bottom_up()) {
      const ContractionTree::Node& node = tree.nodes()[id];
      tables[id] = node.is_leaf() ? leaf(id)
                                  : contract(std::exchange(tables[node.left], {}),
                                             std::exchange(tables[node.right], {}), node.scope);
    }
    Slot total = circuit_.product(tables[tree.root()].entries.front(),
                                  circuit_.constant(WideFloat::of(formula_.multiplier)));
    for (Var var = 0; var < graph_.variables.size(); ++var) {
      if (graph_.size_of(var) == 1) total = circuit_.product(total, weights_of(var).front());
    }
    circuit_.set_result(total);
    return std::move(circuit_);
  }

 private:
  struct SlotTable {
    /// The last changes fastest.
    std::vector<Var> scope;
    std::vector<Slot> entries;
  };

  static std::vector<Var> union_of(std::vector<Var> one, std::span<const Var> other) {
    one.insert(one.end(), other.begin(), other.end());
    std::ranges::sort(one);
    one.erase(std::unique(one.begin(), one.end()), one.end());
    return one;
  }

  static double product_count(const ContractionTree& tree) {
    double products = 0;
    for (const ContractionTree::Id id : tree.bottom_up()) {
      const ContractionTree::Node& node = tree.nodes()[id];
      if (!node.is_leaf())
        products += tree.entries_of(
            union_of(tree.nodes()[node.left].scope, tree.nodes()[node.right].scope));
    }
    return products;
  }

  Slot weight_of(Lit lit) const {
    return formula_.is_projected(lit.var())
               ? ArithmeticCircuit::input(lit.renamed(formula_.place_of(lit.var())))
               : ArithmeticCircuit::one;
  }

  /// For each value that is left. That of a discrete variable also has all other indicators false.
  std::vector<Slot> weights_of(Var own) {
    using Kind = FactorGraph::Variable::Kind;
    const FactorGraph::Variable& variable = graph_.variables[own];
    std::vector<Slot> all{ArithmeticCircuit::one, ArithmeticCircuit::one};
    if (variable.kind == Kind::boolean)
      all = {weight_of(Lit::negative(variable.first)), weight_of(Lit::positive(variable.first))};
    if (variable.kind == Kind::discrete) {
      all.assign(formula_.discrete_variables[own].size(), ArithmeticCircuit::one);
      for (Var value = 1; value < all.size(); ++value)
        all[value] =
            circuit_.product(all[value - 1], weight_of(Lit::negative(variable.first + value - 1)));
      Slot later = ArithmeticCircuit::one;
      for (auto value = static_cast<Var>(all.size()); value-- > 0;) {
        all[value] = circuit_.product(circuit_.product(all[value], later),
                                      weight_of(Lit::positive(variable.first + value)));
        if (value > 0)
          later = circuit_.product(later, weight_of(Lit::negative(variable.first + value)));
      }
    }
    std::vector<Slot> left;
    left.reserve(variable.values.size());
    for (const std::uint32_t value : variable.values) left.push_back(all[value]);
    return left;
  }

  SlotTable leaf(ContractionTree::Id id) {
    if (id >= graph_.factors.size()) return {{}, {ArithmeticCircuit::one}};
    const FactorGraph::Factor& factor = graph_.factors[id];
    if (id >= table_count_) return {factor.scope, weights_of(factor.scope.front())};
    SlotTable table{factor.scope, {}};
    for (const std::uint32_t place : factor.places)
      table.entries.push_back(circuit_.constant(graph_.source_of(factor).magnitude(place)));
    return table;
  }

  /// Steps to the next values of these variables. After the last, it returns false with all at 0.
  bool advance(std::span<const Var> variables) {
    for (const Var var : std::views::reverse(variables)) {
      if (++values_[var] < graph_.size_of(var)) return true;
      values_[var] = 0;
    }
    return false;
  }

  Slot entry_of(const SlotTable& table) const {
    std::size_t index = 0;
    for (const Var var : table.scope) index = index * graph_.size_of(var) + values_[var];
    return table.entries[index];
  }

  SlotTable contract(const SlotTable& left, const SlotTable& right, const std::vector<Var>& scope) {
    std::vector<Var> summed;
    std::ranges::set_difference(union_of(left.scope, right.scope), scope,
                                std::back_inserter(summed));
    SlotTable table{scope, {}};
    do {
      // The sum so far is a product that has not been worked out yet.
      std::pair sum(ArithmeticCircuit::zero, ArithmeticCircuit::zero);
      do {
        const std::pair term(entry_of(left), entry_of(right));
        if (term.first == ArithmeticCircuit::zero || term.second == ArithmeticCircuit::zero)
          continue;
        sum = sum.first == ArithmeticCircuit::zero
                  ? term
                  : std::pair(
                        circuit_.sum_of_products(sum.first, sum.second, term.first, term.second),
                        ArithmeticCircuit::one);
      } while (advance(summed));
      table.entries.push_back(circuit_.product(sum.first, sum.second));
    } while (advance(scope));
    return table;
  }

  const Formula& formula_;
  FactorGraph graph_;
  ArithmeticCircuit circuit_;
  /// The factors after so many are the weights of literals.
  std::size_t table_count_;
  std::vector<std::uint32_t> values_;
};

}  // namespace

std::optional<ArithmeticCircuit> arithmetic_of_tables(const Formula& formula, double most_steps) {
  Formula tables = formula;
  if (tables.weights) tables.weights = Weights();
  if (!suits_factor_graph(tables)) return std::nullopt;
  FactorGraph graph = factor_graph_of(tables, Barren::keep);
  if (std::ranges::any_of(graph.variables, &FactorGraph::Variable::is_hidden)) return std::nullopt;
  return TableArithmeticBuilder(formula, std::move(graph)).build(most_steps);
}

}  // namespace quadrat::internal
