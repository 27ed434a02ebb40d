#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "core/bits.hpp"
#include "core/formula.hpp"
#include "core/wide_float.hpp"

namespace quadrat::internal {

/// The cost of an entry of a table.
using Cost = long;  // which GMP's classes take on every system
/// No solution costs more than `most_cost`, and an entry that rules its values out is `forbidden`.
inline constexpr Cost most_cost = Cost{1} << 59U;
inline constexpr Cost forbidden = Cost{1} << 61U;

/// Any objective as whole costs that are not negative, whose sum is to be least. For the greatest
/// weight they are logarithms in fixed point: "The best solutions" in docs/guarantees.md.
class Minimisation {
 public:
  struct Term {
    Lit lit;
    mpz_class cost;
  };

  /// By the formula's objective, or else by its weights. Throws Unsupported.
  explicit Minimisation(const Formula& given);

  /// It has no weights, and the same projected solutions but for those that weighed 0.
  const Formula& formula() const { return formula_; }
  /// Each is above 0, and of a variable of its own.
  const std::vector<Term>& terms() const { return terms_; }
  /// For each entry of each table, unless the tables only rule values out.
  const std::vector<std::vector<Cost>>& table_costs() const { return table_costs_; }
  /// Then the terms too can be held as a Cost.
  bool has_small_costs() const;

  /// `is_true(lit)` gives a model of the formula.
  mpz_class cost_of(auto is_true) const {
    mpz_class total;
    for (const auto& [lit, cost] : terms_) {
      if (is_true(lit)) total += cost;
    }
    for (std::size_t id = 0; id < table_costs_.size(); ++id)
      total += table_costs_[id][entry_of(formula_.tables[id], is_true)];
    return total;
  }

  bool is_by_weight() const { return weights_.has_value(); }
  bool prefers_more() const { return is_by_weight() || scale_ < 0; }
  /// The exact weight, or the value of the objective.
  mpq_class value_of(const Bits& solution, const mpz_class& cost) const;
  /// No solution that costs at least so much is better than this.
  mpq_class bound_of(const mpz_class& cost) const;
  /// A solution that costs no less than another weighs at most this share more.
  double rounding_error() const;

 private:
  std::size_t entry_of(const Table& table, auto is_true) const {
    std::size_t index = 0;
    for (const std::uint32_t place : table.scope) {
      const DiscreteVariable& variable = formula_.discrete_variables[place];
      Var value = 0;
      while (!is_true(Lit::positive(variable.first + value))) ++value;
      index = index * variable.size() + value;
    }
    return index;
  }

  void take_objective(const Objective& objective);
  void take_weights();
  /// Keeps only the difference between the two, for the dearer literal.
  void add_costs(Var var, const mpz_class& if_true, const mpz_class& if_false);

  Formula formula_;
  std::vector<Term> terms_;
  std::vector<std::vector<Cost>> table_costs_;
  /// What has been taken out of the costs, and what a cost of 1 stands for in the objective.
  mpz_class offset_;
  mpq_class scale_ = 1;
  std::optional<Weights> weights_;
  int fraction_bits_ = 0;
  std::size_t rounded_factors_ = 0;
};

}  // namespace quadrat::internal
