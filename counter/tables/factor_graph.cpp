#include "counter/tables/factor_graph.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/cancellation.hpp"
#include "core/product.hpp"
#include "core/weighted_choice.hpp"

namespace quadrat::internal {
namespace {

using Factor = FactorGraph::Factor;
using Kind = FactorGraph::Variable::Kind;

std::vector<std::uint32_t> numbers_below(std::size_t end) {
  std::vector<std::uint32_t> numbers(end);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

/// For each variable of the formula, whether it is summed over.
Bits summed_variables(const Formula& formula) {
  Bits is_summed(formula.variable_count);
  for (const Var var : formula.projected_variables()) is_summed.set(var);
  for (const Var var : formula.summed_outside_projection()) is_summed.set(var);
  return is_summed;
}

/// Whether all rows have about the same sum, which is above 0.
bool has_even_rows(const TableEntries& entries, std::size_t row_length) {
  constexpr double tolerance = 0.01;
  WideFloat first_sum;
  for (std::size_t row = 0; row < entries.size() && !entries.is_normalised(); row += row_length) {
    WideFloat sum;
    for (std::size_t index = row; index < row + row_length; ++index)
      sum = sum + entries.magnitude(index);
    if (row == 0) first_sum = sum;
    if (sum.is_zero() || std::abs((sum / first_sum).to_double() - 1) > tolerance) return false;
  }
  return true;
}

/// The sum that all rows have exactly, if there is one.
std::optional<mpq_class> common_row_sum(const TableEntries& entries, std::size_t row_length) {
  if (entries.is_normalised()) return 1;
  std::optional<mpq_class> common;
  for (std::size_t row = 0; row < entries.size(); row += row_length) {
    throw_if_cancelled();
    mpq_class sum;
    for (std::size_t index = row; index < row + row_length; ++index) {
      if (!entries.is_zero(index)) sum += entries.exact(index);
    }
    if (common.value_or(sum) != sum) return std::nullopt;
    common = sum;
  }
  return common;
}

class FactorGraphBuilder {
 public:
  explicit FactorGraphBuilder(const Formula& formula)
      : formula_(formula), owners_(formula.variable_count, none) {
    graph_.formula_variable_count = formula.variable_count;
    TableEntries truth_values(2);
    truth_values.set(1, 1.0);
    graph_.sources.push_back(std::make_shared<const TableEntries>(std::move(truth_values)));
  }

  FactorGraph build(Barren barren) && {
    add_variables();
    for (const Table& table : formula_.tables) add_table(table);
    for (const Clause clause : formula_.clauses) add_constraint(clause, false);
    for (const Clause literals : formula_.xors) add_constraint(literals, true);
    for (Var var = 0; formula_.weights && var < graph_.variables.size(); ++var) add_weights(var);
    if (barren == Barren::leave_out) leave_out_barren();
    make_arc_consistent(graph_);
    add_factors_for_lone_variables();
    return std::move(graph_);
  }

 private:
  static constexpr Var none = ~Var{0};

  void add_variables() {
    const Bits is_summed = summed_variables(formula_);
    for (const DiscreteVariable& variable : formula_.discrete_variables) {
      const Var own = add_variable({Kind::discrete, variable.first, !is_summed[variable.first],
                                    numbers_below(variable.size())});
      std::fill_n(owners_.begin() + variable.first, variable.size(), own);
    }
    for (Var var = 0; var < owners_.size(); ++var) {
      if (owners_[var] == none)
        owners_[var] = add_variable({Kind::boolean, var, !is_summed[var], {0, 1}});
    }
  }

  Var add_variable(FactorGraph::Variable variable) {
    graph_.variables.push_back(std::move(variable));
    return static_cast<Var>(graph_.variables.size() - 1);
  }

  std::uint32_t add_source(std::shared_ptr<const TableEntries> entries) {
    graph_.sources.push_back(std::move(entries));
    return static_cast<std::uint32_t>(graph_.sources.size() - 1);
  }

  void add_table(const Table& table) {
    Factor& factor = graph_.factors.emplace_back(
        Factor{table.scope, add_source(table.entries), numbers_below(table.entries->size())});
    // With a hidden parent, the sum over the child would have to come first.
    if (table.scope.empty() || has_hidden(factor)) return;
    if (has_even_rows(*table.entries, graph_.size_of(table.scope.back())))
      factor.child = table.scope.back();
  }

  bool has_hidden(const Factor& factor) const {
    return std::ranges::any_of(factor.scope,
                               [&](Var var) { return graph_.variables[var].is_hidden; });
  }

  /// For each value of the variable that owns them all, how many of the literals are true.
  std::vector<std::uint32_t> true_literals(Var own, Clause literals) const {
    const FactorGraph::Variable& owner = graph_.variables[own];
    const auto negative = std::ranges::count(literals, false, &Lit::is_positive);
    std::vector counts(graph_.size_of(own), static_cast<std::uint32_t>(negative));
    for (const Lit lit : literals) {
      std::uint32_t& count = counts[owner.kind == Kind::discrete ? lit.var() - owner.first : 1];
      count = lit.is_positive() ? count + 1 : count - 1;
    }
    return counts;
  }

  /// The places of its factor are truth values. A long one becomes a chain, in which each helper
  /// has the value of all literals before it.
  void add_constraint(Clause clause, bool is_xor) {
    constexpr std::size_t most_entries = 64;
    constexpr std::size_t most_for_few_variables = 1U << 16U;
    throw_if_cancelled();
    std::vector<Lit> literals(clause.begin(), clause.end());
    std::ranges::sort(literals);
    const auto combine = [&](std::uint32_t a, std::uint32_t b) { return is_xor ? a ^ b : a | b; };
    Factor factor{.scope = {}, .places = {0}};
    for (auto next = literals.begin(); next != literals.end();) {
      const Var owner = owners_[next->var()];
      const auto end =
          std::find_if(next, literals.end(), [&](Lit lit) { return owners_[lit.var()] != owner; });
      std::vector<std::uint32_t> truths = true_literals(owner, {std::exchange(next, end), end});
      for (std::uint32_t& truth : truths) truth = is_xor ? truth % 2 : std::min(truth, 1U);
      const std::size_t most = factor.scope.size() > 2 ? most_entries : most_for_few_variables;
      if (factor.places.size() > 2 && factor.places.size() * truths.size() > most)
        factor = cut_off(std::move(factor));
      extend(factor, owner, truths, combine);
    }
    graph_.factors.push_back(std::move(factor));
  }

  /// Defines a helper as the factor's truth value, and returns the factor of that helper alone.
  Factor cut_off(Factor factor) {
    const Var helper = add_variable({Kind::helper, 0, has_hidden(factor), {0, 1}});
    extend(factor, helper, {0, 1}, std::equal_to());
    graph_.factors.push_back(std::move(factor));
    return {.scope = {helper}, .places = {0, 1}};
  }

  static void extend(Factor& factor, Var var, const std::vector<std::uint32_t>& truths,
                     auto combine) {
    std::vector<std::uint32_t> places;
    places.reserve(factor.places.size() * truths.size());
    for (const std::uint32_t so_far : factor.places) {
      for (const std::uint32_t truth : truths) places.push_back(combine(so_far, truth));
    }
    factor.scope.push_back(var);
    factor.places = std::move(places);
  }

  void add_weights(Var own) {
    const FactorGraph::Variable& variable = graph_.variables[own];
    if (variable.kind == Kind::helper) return;
    const Var count = variable.kind == Kind::discrete ? graph_.size_of(own) : 1;
    const auto is_neutral = [&](Var var) {
      return !formula_.is_projected(var) || formula_.weights->is_neutral(var);
    };
    if (std::ranges::all_of(numbers_below(count),
                            [&](Var place) { return is_neutral(variable.first + place); }))
      return;
    if (variable.kind == Kind::boolean) {
      const Weight weight = formula_.weights->of(variable.first);
      return add_weight_factor({own}, {weight.negative, weight.positive});
    }

    // A value also has the weights of all other indicators' being false. Those that are not 0 are
    // factored out.
    std::vector<mpq_class> entries;
    std::vector<Var> needed;
    Product<mpq_class> all_false;
    for (Var var = variable.first; var < variable.first + count; ++var) {
      const auto [positive, negative] = is_neutral(var) ? Weight{1, 1} : formula_.weights->of(var);
      if (negative == 0) needed.push_back(var);
      if (negative != 0) all_false.multiply_by(negative);
      entries.emplace_back(negative != 0 ? positive / negative : positive);
    }
    for (Var value = 0; value < count && !needed.empty(); ++value) {
      if (needed.size() > 1 || needed.front() != variable.first + value) entries[value] = 0;
    }
    add_weight_factor({own}, entries);
    add_weight_factor({}, {all_false.value()});
  }

  void add_weight_factor(std::vector<Var> scope, const std::vector<mpq_class>& weights) {
    auto entries = std::make_shared<TableEntries>(weights.size());
    for (std::size_t index = 0; index < weights.size(); ++index)
      entries->set(index, weights[index]);
    graph_.factors.push_back(
        {std::move(scope), add_source(std::move(entries)), numbers_below(weights.size()), true});
  }

  void leave_out_barren() {
    std::vector<Factor>& factors = graph_.factors;
    std::vector<std::uint32_t> uses(graph_.variables.size());
    std::vector<std::uint32_t> own_factor(uses.size(), none);
    for (std::uint32_t id = 0; id < factors.size(); ++id) {
      for (const Var var : factors[id].scope) ++uses[var];
      if (factors[id].child) own_factor[*factors[id].child] = id;
    }
    for (std::vector<Var> pending = numbers_below(uses.size()); !pending.empty();) {
      const Var var = pending.back();
      pending.pop_back();
      if (uses[var] != 1 || own_factor[var] == none) continue;
      const std::uint32_t id = std::exchange(own_factor[var], none);
      const auto sum = common_row_sum(graph_.source_of(factors[id]), graph_.size_of(var));
      if (!sum) continue;
      TableEntries constant(1);
      constant.set(0, *sum);
      graph_.barren.push_back(std::exchange(factors[id], {}));
      if (*sum != 1)
        factors[id] = {
            {}, add_source(std::make_shared<const TableEntries>(std::move(constant))), {0}};
      for (const Var other : graph_.barren.back().scope) {
        if (--uses[other] == 1) pending.push_back(other);
      }
    }
    std::erase_if(factors, [](const Factor& factor) { return factor.places.empty(); });
    std::ranges::reverse(graph_.barren);
  }

  void add_factors_for_lone_variables() {
    Bits has_factor(graph_.variables.size());
    for (const Factor& factor : graph_.barren) has_factor.set(*factor.child);
    for (const Factor& factor : graph_.factors) {
      for (const Var var : factor.scope) has_factor.set(var);
    }
    for (Var var = 0; var < has_factor.size(); ++var) {
      if (has_factor[var] || graph_.size_of(var) <= 1) continue;
      graph_.factors.push_back(
          {.scope = {var}, .places = std::vector<std::uint32_t>(graph_.size_of(var), 1)});
    }
  }

  const Formula& formula_;
  FactorGraph graph_;
  /// For each variable of the formula, the graph's.
  std::vector<Var> owners_;
};

}  // namespace

std::size_t FactorGraph::size() const {
  std::size_t entries = 0;
  for (const Factor& factor : factors) entries += factor.places.size();
  return entries;
}

double FactorGraph::source_entries() const {
  std::size_t entries = 0;
  for (const Factor& factor : factors) entries += source_of(factor).size();
  return static_cast<double>(entries);
}

std::uint32_t FactorGraph::place_of(const Factor& factor,
                                    std::span<const std::uint32_t> values) const {
  std::size_t index = 0;
  for (const Var var : factor.scope) index = index * size_of(var) + values[var];
  return factor.places[index];
}

Model FactorGraph::complete(std::span<const std::uint32_t> values, RandomStream& random) const {
  std::vector<std::uint32_t> all(values.begin(), values.end());
  WeightedChoice choice;
  std::vector<WideFloat> chances;
  for (const Factor& factor : barren) {
    const Var child = *factor.child;
    const TableEntries& source = source_of(factor);
    all[child] = 0;
    const std::size_t row = place_of(factor, all);
    chances.resize(size_of(child));
    for (std::size_t value = 0; value < chances.size(); ++value)
      chances[value] = source.magnitude(row + value);
    choice.set_weights(chances);
    all[child] = static_cast<std::uint32_t>(
        choice.pick(random, [&] { return source.exact(row, chances.size()); }));
  }

  Model model(formula_variable_count);
  for (Var var = 0; var < variables.size(); ++var) {
    const Variable& variable = variables[var];
    const std::uint32_t value = variable.values[all[var]];
    if (variable.kind == Kind::discrete) model.set(variable.first + value);
    if (variable.kind == Kind::boolean) model[variable.first] = value == 1;
  }
  return model;
}

bool suits_factor_graph(const Formula& formula) {
  const Bits is_summed = summed_variables(formula);
  for (const DiscreteVariable& variable : formula.discrete_variables) {
    for (Var var = variable.first; var < variable.end(); ++var) {
      if (is_summed[var] != is_summed[variable.first]) return false;
    }
  }
  return !formula.is_complex() && formula.gates.empty();
}

FactorGraph factor_graph_of(const Formula& formula, Barren barren) {
  return FactorGraphBuilder(formula).build(barren);
}

}  // namespace quadrat::internal
