#include "preprocess/reduction.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "core/gates/gate_clauses.hpp"
#include "core/table_clauses.hpp"

namespace quadrat::internal {

Reduction::Reduction(const Formula& formula, bool keeps_projection)
    : original_variable_count_(formula.variable_count) {
  if (formula.has_tables()) {
    const Weighting weighting = keeps_projection ? Weighting::drop : Weighting::keep;
    *this = Reduction(with_tables_as_clauses(formula, weighting), keeps_projection);
    return;
  }
  if (!formula.gates.empty()) {
    const auto [encoded, is_defined_by_projection] = with_gates_as_clauses(formula);
    *this = Reduction(encoded, keeps_projection);
    for (Variable& variable : variables_) {
      const Var var = variable.original;
      const bool is_gate = var < formula.variable_count ? formula.gates.definitions().contains(var)
                                                        : var < encoded.variable_count;
      if (is_gate && is_defined_by_projection && variable.role != Role::weighted)
        variable.role = Role::defined;
    }
    return;
  }
  std::vector<Lit> literals;
  for (const Clause clause : formula.clauses) {
    literals.assign(clause.begin(), clause.end());
    if (normalise(literals)) cnf_.clauses.add(literals);
  }
  for (const Clause xor_line : formula.xors) {
    literals.assign(xor_line.begin(), xor_line.end());
    // A circuit may not decide on the variables that cut XORs, so it needs them all cut in one
    // order.
    if (keeps_projection) std::ranges::sort(literals);
    add_xor(literals);
  }
  cnf_.encodes_xors = !formula.xors.empty();

  take_variables(formula, keeps_projection);
  if (formula.weights && !keeps_projection) take_weights(formula);
  for (const Clause clause : cnf_.clauses) refuted_ |= clause.empty();
  if (refuted_) refute();
  compact();

  std::vector<Var> order = support();
  const std::vector<std::uint32_t> incidence = cnf_.incidence();
  std::ranges::stable_sort(order, std::greater{}, [&](Var var) { return incidence[var]; });
  order_support(order);
}

void Reduction::take_variables(const Formula& formula, bool keeps_projection) {
  if (original_variable_count_ <= cnf_.size()) {
    mentioned_.resize(original_variable_count_);
    std::iota(mentioned_.begin(), mentioned_.end(), Var{0});
  } else {
    mentioned_ = formula.projection.value_or(std::vector<Var>());
    for (const Lit lit : cnf_.clauses.literals()) mentioned_.push_back(lit.var());
    if (formula.weights) {
      for (const auto& [var, weight] : formula.weights->listed) mentioned_.push_back(var);
    }
    std::ranges::sort(mentioned_);
    mentioned_.erase(std::unique(mentioned_.begin(), mentioned_.end()), mentioned_.end());
    for (Lit& lit : cnf_.clauses.literals()) lit = lit.renamed(number_of(lit.var()));
    if (!formula.projection) {
      unmentioned_free_ = formula.variable_count - number_of(formula.variable_count);
    }
  }

  cnf_.variable_count = static_cast<Var>(mentioned_.size());
  variables_.reserve(mentioned_.size());
  for (const Var var : mentioned_) {
    const bool counts = var < formula.variable_count && formula.is_projected(var);
    variables_.push_back(
        {var, counts ? Role::support : Role::hidden, counts && keeps_projection, 0});
  }
}

Var Reduction::number_of(Var original) const {
  return static_cast<Var>(std::ranges::lower_bound(mentioned_, original) - mentioned_.begin());
}

std::vector<Var> Reduction::free_variables() const {
  std::vector<Var> all = free_;
  auto next_mentioned = mentioned_.begin();
  for (Var var = 0; all.size() < free_variable_count(); ++var) {
    if (next_mentioned != mentioned_.end() && *next_mentioned == var) {
      ++next_mentioned;
    } else {
      all.push_back(var);
    }
  }
  return all;
}

void Reduction::take_weights(const Formula& formula) {
  std::size_t unlisted = formula.projected_count();
  for (const auto& [var, weight] : formula.weights->listed) {
    if (!formula.is_projected(var)) continue;
    --unlisted;
    auto [whole, factor] = factored(formula.weights->complex_of(var));
    scale_.multiply_by(std::move(factor));
    if (whole.positive == whole.negative) continue;
    weights_[var] = std::move(whole);
    variables_[number_of(var)].role = Role::weighted;
  }
  mpq_class power;
  mpz_pow_ui(power.get_num_mpz_t(), formula.weights->unlisted.get_num_mpz_t(), unlisted);
  mpz_pow_ui(power.get_den_mpz_t(), formula.weights->unlisted.get_den_mpz_t(), unlisted);
  scale_.multiply_by(power);
}

std::vector<std::optional<GaussianWeight>> Reduction::complex_weights_by_variable() const {
  std::vector<std::optional<GaussianWeight>> weights(cnf_.variable_count);
  for (Var var = 0; var < cnf_.variable_count; ++var) {
    if (role(var) == Role::weighted) weights[var] = weights_.at(original(var));
  }
  return weights;
}

std::optional<Model> Reduction::known_model() const {
  if (!has_model_) return std::nullopt;
  Model model;
  for (const Variable& variable : variables_) model.push_back(variable.known_value);
  return model;
}

void Reduction::note_model(const Model& model) {
  for (Var var = 0; var < variables_.size(); ++var) variables_[var].known_value = model[var];
  has_model_ = true;
}

std::size_t Reduction::variables_in_use() const {
  return cnf_.variable_count - std::ranges::count(cnf_.incidence(), 0U);
}

ComplexFraction Reduction::complex_factor() const {
  Product<GaussianInteger> sums;
  std::size_t doublings = unmentioned_free_;
  for (const Var var : free_) {
    if (const auto entry = weights_.find(var); entry != weights_.end()) {
      sums.multiply_by(entry->second.positive + entry->second.negative);
    } else {
      ++doublings;
    }
  }
  GaussianInteger whole = sums.value();
  whole <<= doublings;
  return scale_.value() * as_fraction(whole);
}

void Reduction::add_xor(std::vector<Lit> literals) {
  // An XOR of k literals takes 2^(k-1) clauses, so longer ones are chained through new variables.
  constexpr std::size_t longest = 4;
  while (literals.size() > longest) {
    const Lit sum = Lit::positive(original_variable_count_++);
    std::vector<Lit> piece(literals.end() - (longest - 1), literals.end());
    piece.push_back(~sum);
    add_short_xor(piece);
    literals.resize(literals.size() - (longest - 1));
    literals.push_back(sum);
  }
  add_short_xor(literals);
}

void Reduction::add_short_xor(const std::vector<Lit>& literals) {
  for (unsigned true_ones = 0; true_ones < 1U << literals.size(); ++true_ones) {
    if (std::popcount(true_ones) % 2 == 1) continue;
    std::vector<Lit> forbids = literals;
    for (std::size_t i = 0; i < literals.size(); ++i) {
      if ((true_ones >> i & 1U) != 0) forbids[i] = ~forbids[i];
    }
    if (normalise(forbids)) cnf_.clauses.add(forbids);
  }
}

std::vector<Role> Reduction::roles() const {
  std::vector<Role> all(variables_.size());
  std::ranges::transform(variables_, all.begin(), &Variable::role);
  return all;
}

std::vector<Var> Reduction::support() const {
  std::vector<Var> support;
  for (Var var = 0; var < cnf_.variable_count; ++var) {
    if (is_in_support(var)) support.push_back(var);
  }
  std::ranges::stable_sort(support, {}, [&](Var var) { return variables_[var].rank; });
  return support;
}

std::vector<Var> Reduction::independent_support() const {
  std::vector<Var> all = free_variables();
  for (const Var var : support()) all.push_back(original(var));
  std::ranges::sort(all);
  return all;
}

void Reduction::order_support(std::span<const Var> order) {
  std::uint32_t rank = 0;
  for (const Var var : order) variables_[var].rank = rank++;
}

void Reduction::add_implied(std::vector<Lit> clause) {
  if (normalise(clause)) cnf_.clauses.add(clause);
}

void Reduction::refute() {
  refuted_ = true;
  cnf_.clauses = {};
  cnf_.clauses.add({});
  free_.clear();
  unmentioned_free_ = 0;
  for (Variable& variable : variables_) variable.role = Role::hidden;
}

void Reduction::remember(Lit witness, Clause clause) {
  scratch_.assign(1, original_literal(witness));
  for (const Lit lit : clause) {
    if (lit != witness) scratch_.push_back(original_literal(lit));
  }
  reconstruction_.add(scratch_);
}

void Reduction::extend(std::span<Column> columns) const {
  for (ClauseId id = reconstruction_.size(); id-- > 0;) {
    const Clause clause = reconstruction_[id];
    Column satisfied = 0;
    for (const Lit lit : clause) satisfied |= truth_of(lit, columns);
    columns[clause.front().var()] ^= ~satisfied;
  }
}

void Reduction::fix(Lit lit) {
  if (role(lit.var()) == Role::weighted) {
    scale_.multiply_by(as_fraction(weights_.extract(original(lit.var())).mapped().of(lit)));
  }
  if (variables_[lit.var()].is_kept) aliases_.push_back({original_literal(lit), std::nullopt});
  remember(lit);
  variables_[lit.var()].role = Role::hidden;
}

void Reduction::substitute(Var var, Lit representative) {
  if (role(var) == Role::weighted) {
    const GaussianWeight weight = std::move(weights_.extract(original(var)).mapped());
    GaussianWeight& merged = weights_.at(original(representative.var()));
    merged.positive *= weight.of(representative);
    merged.negative *= weight.of(~representative);
  }
  if (variables_[var].is_kept) {
    variables_[representative.var()].is_kept = true;
    aliases_.push_back({Lit::positive(original(var)), original_literal(representative)});
  }
  const Lit opposite = ~representative;
  remember(Lit::positive(var), {&opposite, 1});
  remember(Lit::negative(var));
  variables_[var].role = Role::hidden;
}

// Going back, the pivot starts false and turns true only if one of its clauses needs it. The
// resolvents then see to it that the clauses with its negation hold.
void Reduction::eliminate(Lit pivot, std::span<const Clause> clauses_with_pivot) {
  for (const Clause clause : clauses_with_pivot) remember(pivot, clause);
  fix(~pivot);
}

void Reduction::factor_out_unconstrained() {
  const std::vector<std::uint32_t> incidence = cnf_.incidence();
  for (Var var = 0; var < cnf_.variable_count; ++var) {
    if (incidence[var] > 0) continue;
    if (is_in_support(var)) free_.push_back(original(var));
    variables_[var].role = Role::hidden;
  }
}

void Reduction::compact() {
  factor_out_unconstrained();
  std::vector<Var> new_number = cnf_.incidence();
  Var kept = 0;
  for (Var var = 0; var < cnf_.variable_count; ++var) {
    if (std::exchange(new_number[var], kept) > 0) variables_[kept++] = variables_[var];
  }
  variables_.resize(kept);
  cnf_.variable_count = kept;
  for (Lit& lit : cnf_.clauses.literals()) lit = lit.renamed(new_number[lit.var()]);
}

}  // namespace quadrat::internal
