#include "counter/diagram/single_sum.hpp"

#include <algorithm>
#include <vector>

#include "circuit/whole_weights.hpp"
#include "core/as_long.hpp"
#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

bool is_single_sum(const Formula& formula) {
  const Netlist& gates = formula.gates;
  if (gates.required().size() != 1 || !gates.definitions().empty() || !formula.xors.empty())
    return false;
  const Lit sum = gates.required().front();
  if (!sum.is_positive() || !gates.is_sum(sum)) return false;
  const auto is_counted = [&](Lit lit) {
    return !Netlist::is_gate(lit) && formula.is_projected(lit.var());
  };
  for (const Clause clause : formula.clauses) {
    if (clause.size() != 1 || !is_counted(clause.front())) return false;
  }
  return std::ranges::all_of(gates.inputs(sum.var()), is_counted);
}

/// `weights` has those of each term's literal and of its negation.
mpz_class weight_within(const BoundedSum& sum, const std::vector<WholeWeight>& weights) {
  const std::size_t most = sum.most.get_ui();
  mpz_class to_come;
  for (const mpz_class& coefficient : sum.coefficients) to_come += coefficient;
  std::vector<mpz_class> ways{1};
  for (std::size_t term = 0; term < weights.size(); ++term) {
    throw_if_cancelled();
    const auto& [if_true, if_false] = weights[term];
    const mpz_class& coefficient = sum.coefficients[term];
    const std::size_t step = coefficient > most ? most + 1 : coefficient.get_ui();
    to_come -= coefficient;
    ways.resize(std::min(ways.size() + step, most + 1));
    // A lower total can no longer reach the bound.
    const std::size_t lowest = sum.least > to_come ? mpz_class(sum.least - to_come).get_ui() : 0;
    const bool is_weighted = if_true != 1 || if_false != 1;
    for (std::size_t total = ways.size(); total-- > lowest;) {
      if (is_weighted) ways[total] *= if_false;
      if (total < step) continue;
      if (is_weighted) {
        mpz_addmul(ways[total].get_mpz_t(), ways[total - step].get_mpz_t(), if_true.get_mpz_t());
      } else {
        ways[total] += ways[total - step];
      }
    }
  }
  mpz_class within;
  for (std::size_t total = sum.least.get_ui(); total < ways.size(); ++total) within += ways[total];
  return within;
}

}  // namespace

std::optional<mpz_class> count_single_sum(const Formula& formula, const LiteralWeights& weights,
                                          std::size_t bytes, Work work) {
  if (!is_single_sum(formula)) return std::nullopt;
  std::map<Var, WholeWeight> listed = by_variable(weights);
  for (const Lit unit : formula.clauses.literals()) {
    WholeWeight& pair = listed.try_emplace(formula.place_of(unit.var()), 1, 1).first->second;
    (unit.is_positive() ? pair.negative : pair.positive) = 0;
  }
  const Var gate = formula.gates.required().front().var();
  std::vector<WholeWeight> of_terms;
  std::size_t bits = 0;
  for (const Lit lit : formula.gates.inputs(gate)) {
    const auto entry = listed.extract(formula.place_of(lit.var()));
    const WholeWeight pair = entry ? entry.mapped() : WholeWeight{1, 1};
    of_terms.push_back({pair.of(lit), pair.of(~lit)});
    bits += mpz_sizeinbase(mpz_class(pair.positive + pair.negative - 1).get_mpz_t(), 2);
  }

  const BoundedSum& sum = formula.gates.sum(gate);
  const mpz_class table_bytes = sum.most * (48 + bits / 8);
  constexpr unsigned bytes_per_work = 16;
  if (table_bytes > bytes || table_bytes * of_terms.size() / bytes_per_work > as_long(work))
    return std::nullopt;
  // With so few terms, the diagram has fewer nodes than there are totals.
  if ((sum.most >> (of_terms.size() / 2)) > 0) return std::nullopt;
  return weight_within(sum, of_terms) *
         weight_of_free(listed, formula.projected_count() - of_terms.size());
}

}  // namespace quadrat::internal
