#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "core/clause_list.hpp"

namespace quadrat::internal {

/// It holds if the coefficients of the true inputs add up to a number from `least` to `most`.
struct BoundedSum {
  /// All are above 0.
  std::vector<mpz_class> coefficients;
  mpz_class least;
  mpz_class most;

  bool operator==(const BoundedSum&) const = default;
};

/// Gates and sums over a formula's variables, as a reader or the user has stated them. Gates are
/// numbered above all variables, so a literal may be of either, and the user can go on adding
/// variables. Above its limits, a function throws std::invalid_argument.
class Netlist {
 public:
  enum class Kind : std::uint8_t { conjunction, parity, sum };
  struct Term {
    mpz_class coefficient;
    Lit literal;
  };

  static constexpr Var first_gate = 1U << 26U;
  /// The first gate is the conjunction of nothing.
  static constexpr Lit truth = Lit::positive(first_gate);
  static bool is_gate(Lit lit) { return lit.var() >= first_gate; }

  Netlist() { inputs_.add({}); }

  // These fold constants, and return a plain literal where that will do.

  Lit all_of(const std::vector<Lit>& inputs);
  Lit any_of(std::vector<Lit> inputs);
  Lit parity_of(const std::vector<Lit>& inputs);
  Lit implication(Lit premise, Lit conclusion) { return any_of({~premise, conclusion}); }
  Lit equivalence(Lit one, Lit other) { return parity_of({~one, other}); }
  /// Whether the coefficients of the true literals add up to a number within the given bounds. Any
  /// number may be negative, and a literal may come twice.
  Lit sum_within(const std::vector<Term>& terms, const std::optional<mpz_class>& least,
                 const std::optional<mpz_class>& most);
  /// The same, where without `coefficients` each input counts as 1.
  Lit count_within(const std::vector<Lit>& inputs, const std::optional<mpz_class>& least,
                   const std::optional<mpz_class>& most,
                   const std::vector<mpz_class>& coefficients = {});

  /// The literal must hold. The parts of it that are plain clauses go to `clauses`.
  void require(Lit lit, ClauseList& clauses);
  /// The same, but it becomes the last of `required()` as it is.
  void require_whole(Lit lit) { required_.push_back(lit); }
  /// Takes the chosen ones out of `required()`, and returns them.
  std::vector<Lit> withdraw_required(const std::function<bool(Lit)>& is_chosen);
  /// The variable must equal `value`. That defines it, unless a gate has used it before.
  void define(Var var, Lit value);
  /// The defined variable becomes one like any other, which must equal its value.
  void turn_into_constraint(Var var);

  /// Whether it constrains nothing.
  bool empty() const { return required_.empty() && definitions_.empty(); }
  const std::vector<Lit>& required() const { return required_; }
  /// No variable depends on itself through these.
  const std::map<Var, Lit>& definitions() const { return definitions_; }

  /// Each gate comes after its inputs.
  Var gate_count() const { return inputs_.size(); }
  std::size_t input_count() const { return inputs_.literals().size(); }
  Kind kind(Var gate) const { return kinds_[gate - first_gate]; }
  Clause inputs(Var gate) const { return inputs_[gate - first_gate]; }
  /// Or the negation of one.
  bool is_sum(Lit lit) const { return is_gate(lit) && kind(lit.var()) == Kind::sum; }
  const BoundedSum& sum(Var gate) const { return sums_.at(gate); }

  bool operator==(const Netlist&) const = default;

 private:
  Lit add(Kind kind, const std::vector<Lit>& inputs);
  Lit add_sum(std::vector<Lit> inputs, BoundedSum sum);
  void note_use(Lit lit);
  bool is_conjunction(Lit lit) const {
    return is_gate(lit) && lit.is_positive() && kind(lit.var()) == Kind::conjunction;
  }
  /// Literals that are no conjunctions, and whose conjunction is `lit`.
  std::vector<Lit> conjuncts_of(Lit lit) const;
  /// Returns false, and adds none, if it needs helper variables.
  bool add_as_clauses(Lit lit, ClauseList& clauses) const;

  std::vector<Kind> kinds_{Kind::conjunction};
  ClauseList inputs_;
  std::map<Var, BoundedSum> sums_;
  std::vector<Lit> required_;
  std::map<Var, Lit> definitions_;
  /// By variable: whether a gate or a definition reads it.
  std::vector<bool> is_used_;
};

}  // namespace quadrat::internal
