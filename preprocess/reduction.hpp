#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/bits.hpp"
#include "core/cnf.hpp"
#include "core/formula.hpp"
#include "core/product.hpp"

namespace quadrat::internal {

/// The values of one variable in 64 assignments.
using Column = std::uint64_t;

inline Column truth_of(Lit lit, std::span<const Column> columns) {
  return lit.is_positive() ? columns[lit.var()] : ~columns[lit.var()];
}

/// What a variable means to the count, in rising order of importance.
enum class Role : std::uint8_t {
  /// Only has to have some value that works.
  hidden,
  /// A function of the support.
  defined,
  support,
  /// Its literals weigh differently, so it stays in the support even if it is defined.
  weighted,
};

/// A simplified formula, with the reconstruction stack that leads back to the user's (Järvisalo,
/// Heule and Biere, "Inprocessing rules", IJCAR 2012).
///
/// Invariant: the user's projected solutions correspond one to one to the pairs of a solution of
/// `cnf()` projected on the support, and any values for the free variables. The user's count, bar
/// the multiplier, is `factor()` times the weighted count of `cnf()` on the support.
class Reduction {
 public:
  /// Spells out XORs, gates and tables as clauses, and leaves out the variables that occur nowhere.
  ///
  /// One that `keeps_projection` ignores the weights, and removes a projected variable only if it
  /// is fixed, free or equal to another literal. So its answers can speak of every one of them.
  explicit Reduction(const Formula& formula, bool keeps_projection = false);

  const Cnf& cnf() const { return cnf_; }
  /// Those that occur in a clause.
  std::size_t variables_in_use() const;
  Role role(Var var) const { return variables_[var].role; }
  std::vector<Role> roles() const;
  bool is_in_support(Var var) const { return role(var) >= Role::support; }
  bool may_be_eliminated(Var var) const { return !is_in_support(var) && !variables_[var].is_kept; }
  /// The likeliest inputs of a circuit come first.
  std::vector<Var> support() const;
  /// Projected variables, in the user's numbering, that no longer constrain anything.
  std::vector<Var> free_variables() const;
  std::size_t free_variable_count() const { return free_.size() + unmentioned_free_; }
  /// The variable's number in the user's formula; beyond its last one if it was added for an XOR,
  /// a gate or a table.
  Var original(Var var) const { return variables_[var].original; }
  /// Free variables and the support, in the user's numbering and rising order.
  std::vector<Var> independent_support() const;
  bool is_refuted() const { return refuted_; }

  /// Those of the free and the weighted variables whose literals weigh differently, by their
  /// numbers in the user's formula.
  const std::map<Var, GaussianWeight>& weights() const { return weights_; }
  /// For each variable of `cnf()`.
  std::vector<std::optional<GaussianWeight>> complex_weights_by_variable() const;
  ComplexFraction complex_factor() const;
  /// The same, where the weights are real.
  mpq_class factor() const { return complex_factor().as_real(); }

  /// A model of `cnf()`, if preprocessing has come across one. Every step keeps it one.
  std::optional<Model> known_model() const;
  void note_model(const Model& model);

  /// In the user's numbering: a literal that equals another, or else is true.
  struct Alias {
    Lit lit;
    std::optional<Lit> equal;
  };
  /// What has become of the variables that it keeps. Each refers to one that went later, or stays.
  std::span<const Alias> aliases() const { return aliases_; }

  /// Turns 64 models of `cnf()` into models of the user's formula. `columns` has an entry for each
  /// original variable, and holds the models' values and any values for the free variables.
  void extend(std::span<Column> columns) const;
  Var original_variable_count() const { return original_variable_count_; }

  // The steps from which the techniques are made. One that removes a variable must be followed by
  // `set_clauses` without it.

  void set_clauses(ClauseList clauses) { cnf_.clauses = std::move(clauses); }
  /// The clause must follow from the others.
  void add_implied(std::vector<Lit> clause);
  void refute();
  void mark_defined(Var var) { variables_[var].role = Role::defined; }
  /// Sets the order of `support()`, of which `order` must be a permutation.
  void order_support(std::span<const Var> order);
  /// Removes a variable that is `lit` in every model.
  void fix(Lit lit);
  /// Removes a variable that equals `representative`, whose role must be at least as important.
  void substitute(Var var, Lit representative);
  /// Removes a variable outside the support, whose clauses with `pivot` are given.
  void eliminate(Lit pivot, std::span<const Clause> clauses_with_pivot);

  void factor_out_unconstrained();
  /// Factors out, then renumbers the variables to leave no gaps.
  void compact();

 private:
  struct Variable {
    Var original;
    Role role;
    /// It is projected, or stands for one that is, and the reduction keeps the projection.
    bool is_kept;
    std::uint32_t rank;
    bool known_value = false;
  };

  void take_variables(const Formula& formula, bool keeps_projection);
  void take_weights(const Formula& formula);
  /// The number of a variable that the formula mentions, until the first `compact`.
  Var number_of(Var original) const;
  void add_xor(std::vector<Lit> literals);
  void add_short_xor(const std::vector<Lit>& literals);
  Lit original_literal(Lit lit) const { return lit.renamed(original(lit.var())); }
  void remember(Lit witness, Clause clause = {});

  Cnf cnf_;
  std::vector<Variable> variables_;
  Var original_variable_count_;
  std::vector<Var> free_;
  /// How many more are free, as the formula never mentions them. A header may declare millions, so
  /// they are known only as the first numbers that are missing from `mentioned_`.
  Var unmentioned_free_ = 0;
  std::vector<Var> mentioned_;
  std::map<Var, GaussianWeight> weights_;
  /// The weight that has been taken out of the formula.
  Product<ComplexFraction> scale_;
  /// The clauses that were removed. The first literal of each may be made true to satisfy it.
  ClauseList reconstruction_;
  std::vector<Alias> aliases_;
  std::vector<Lit> scratch_;
  bool refuted_ = false;
  bool has_model_ = false;
};

}  // namespace quadrat::internal
