#include "queries/reasoner.hpp"

#include "circuit/derivatives.hpp"
#include "core/cancellation.hpp"
#include "counter/counted_components.hpp"

namespace quadrat::internal {

std::vector<Lit> denied_by(const Assumptions& assumptions, const Formula& formula) {
  std::vector<Lit> denied;
  for (const Lit lit : assumptions) {
    if (formula.is_projected(lit.var()))
      denied.push_back(~lit.renamed(formula.place_of(lit.var())));
  }
  return denied;
}

std::vector<Lit> excluded_literals(const Formula& formula, const Assumptions& assumptions) {
  Assumptions all = formula.ruling_out_weightless();
  all.insert(all.end(), assumptions.begin(), assumptions.end());
  return denied_by(all, formula);
}

Count Reasoner::count(const Assumptions& assumptions) {
  if (circuit_->is_empty()) return {0, true, false, 0, 0};
  if (!evaluator_) evaluator_.emplace(*circuit_);
  const mpz_class& whole = evaluator_->evaluate(weights_under(assumptions));
  const mpq_class value = formula_.multiplier * weights_->scale * whole;
  return {value, true, whole != 0 || is_satisfiable(assumptions), value, value};
}

double Reasoner::bytes_to_count() {
  if (circuit_->is_empty()) return 0;
  LiteralWeights weights = weights_under({});
  std::size_t bits = 0;
  for (const auto& [lit, weight] : weights) bits += mpz_sizeinbase(weight.get_mpz_t(), 2);
  // Measuring takes a pass, so it is repeated only when the weights have grown much longer.
  if (!bytes_to_count_ || bits > 2 * weight_bits_measured_) {
    bytes_to_count_ = Chances(*circuit_, std::move(weights)).exact_bytes();
    weight_bits_measured_ = bits;
  }
  return *bytes_to_count_;
}

const Chances& Reasoner::chances(const Assumptions& assumptions) {
  formula_.require_chances();
  if (circuit_->is_empty()) throw NoSolutions();
  LiteralWeights weights = weights_under(assumptions);
  if (!chances_ || chances_->weights() != weights) chances_.emplace(*circuit_, std::move(weights));
  if (!chances_->is_weightless() && weights_->scale != 0) return *chances_;
  throw is_satisfiable(assumptions) ? weightless_solutions() : NoSolutions();
}

std::vector<mpq_class> Reasoner::sensitivities(const Assumptions& assumptions,
                                               std::span<const Var> variables) {
  if (!evaluator_) evaluator_.emplace(*circuit_);
  evaluator_->evaluate(weights_under(assumptions));
  std::vector<mpz_class> derivatives = derivatives_of(*circuit_, *evaluator_);
  for (const Lit lit : denied_by(assumptions, formula_)) derivatives[lit.index()] = 0;
  const mpq_class scale = formula_.multiplier * weights_->scale;
  std::vector<mpq_class> found;
  for (const Var var : variables) {
    throw_if_cancelled();
    const Lit lit = Lit::positive(formula_.place_of(var));
    // The scale has the factor that was taken out of the variable's own weights.
    const mpq_class own =
        formula_.weights ? factored(formula_.weights->complex_of(var)).second.real : 1;
    found.emplace_back(scale / own * (derivatives[lit.index()] - derivatives[(~lit).index()]));
  }
  return found;
}

bool Reasoner::is_satisfiable(const Assumptions& assumptions) const {
  return formula_.weights &&
         circuit_->possible_without(denied_by(assumptions, formula_)).back() != 0;
}

LiteralWeights Reasoner::weights_under(const Assumptions& assumptions) {
  if (!weights_) weights_.emplace(formula_);
  LiteralWeights weights = weights_->literals;
  for (const Lit lit : denied_by(assumptions, formula_)) weights.emplace_back(lit, 0);
  return weights;
}

}  // namespace quadrat::internal
