#include "core/gates/netlist.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "core/cancellation.hpp"
#include "core/formula.hpp"

namespace quadrat::internal {
namespace {

static_assert(max_variable_count < Netlist::first_gate);

// Up to so many literals, "at most one" is a clause for each pair.
constexpr std::size_t most_for_pairs = 16;

void negate_all(std::vector<Lit>& literals) {
  for (Lit& lit : literals) lit = ~lit;
}

/// One term for each variable, on its positive literal and in the order given, and a constant.
std::pair<std::vector<Netlist::Term>, mpz_class> merged(const std::vector<Netlist::Term>& terms) {
  std::vector<Netlist::Term> distinct;
  std::unordered_map<Var, std::size_t> places;
  mpz_class constant;
  for (const auto& [coefficient, lit] : terms) {
    if (lit == ~Netlist::truth) continue;
    if (lit == Netlist::truth || !lit.is_positive()) constant += coefficient;
    if (lit == Netlist::truth) continue;
    const auto [entry, is_new] = places.try_emplace(lit.var(), distinct.size());
    if (is_new) distinct.push_back({0, Lit::positive(lit.var())});
    distinct[entry->second].coefficient += lit.is_positive() ? coefficient : -coefficient;
  }
  std::erase_if(distinct, [](const Netlist::Term& term) { return term.coefficient == 0; });
  return {std::move(distinct), std::move(constant)};
}

}  // namespace

Lit Netlist::all_of(const std::vector<Lit>& inputs) {
  std::vector<Lit> kept = inputs;
  std::erase(kept, truth);
  if (std::ranges::count(kept, ~truth) > 0) return ~truth;
  if (kept.size() <= 1) return kept.empty() ? truth : kept.front();
  return add(Kind::conjunction, kept);
}

Lit Netlist::any_of(std::vector<Lit> inputs) {
  negate_all(inputs);
  return ~all_of(inputs);
}

Lit Netlist::parity_of(const std::vector<Lit>& inputs) {
  std::vector<Lit> kept = inputs;
  const bool is_flipped = std::erase(kept, truth) % 2 == 1;
  std::erase(kept, ~truth);
  Lit parity = kept.empty() ? ~truth : kept.front();
  if (kept.size() > 1) parity = add(Kind::parity, kept);
  return is_flipped ? ~parity : parity;
}

Lit Netlist::sum_within(const std::vector<Term>& terms, const std::optional<mpz_class>& least,
                        const std::optional<mpz_class>& most) {
  auto [distinct, constant] = merged(terms);
  std::vector<Lit> inputs;
  BoundedSum sum;
  mpz_class total;
  mpz_class divisor;
  for (const auto& [coefficient, lit] : distinct) {
    if (coefficient < 0) constant += coefficient;
    inputs.push_back(coefficient < 0 ? ~lit : lit);
    total += sum.coefficients.emplace_back(abs(coefficient));
    divisor = gcd(divisor, coefficient);
  }
  sum.least = least ? std::max<mpz_class>(*least - constant, 0) : 0;
  sum.most = most ? std::min<mpz_class>(*most - constant, total) : total;
  if (sum.least > sum.most) return ~truth;
  if (sum.least == 0 && sum.most == total) return truth;

  for (mpz_class& coefficient : sum.coefficients) coefficient /= divisor;
  sum.least = (sum.least + divisor - 1) / divisor;
  sum.most /= divisor;
  return sum.least > sum.most ? ~truth : add_sum(std::move(inputs), std::move(sum));
}

Lit Netlist::add_sum(std::vector<Lit> inputs, BoundedSum sum) {
  mpz_class total;
  for (const mpz_class& coefficient : sum.coefficients) total += coefficient;
  // A sum with one bound then has an upper one.
  if (total - sum.least < sum.most) {
    negate_all(inputs);
    sum.least = total - std::exchange(sum.most, total - sum.least);
  }
  const mpz_class& smallest = *std::ranges::min_element(sum.coefficients);
  if (sum.least == 0 && sum.most >= total - smallest) return ~all_of(inputs);
  if (sum.least == 0 && sum.most < smallest) return ~any_of(std::move(inputs));
  const Lit gate = add(Kind::sum, inputs);
  sums_.emplace_hint(sums_.end(), gate.var(), std::move(sum));
  return gate;
}

Lit Netlist::count_within(const std::vector<Lit>& inputs, const std::optional<mpz_class>& least,
                          const std::optional<mpz_class>& most,
                          const std::vector<mpz_class>& coefficients) {
  std::vector<Term> terms;
  terms.reserve(inputs.size());
  for (const Lit lit : inputs)
    terms.push_back({coefficients.empty() ? 1 : coefficients[terms.size()], lit});
  return sum_within(terms, least, most);
}

Lit Netlist::add(Kind kind, const std::vector<Lit>& inputs) {
  throw_if_cancelled();
  if (gate_count() > max_variable_count || input_count() + inputs.size() > max_literal_count) {
    throw std::invalid_argument(
        fmt::format("the formula is above the limit of {} gates or {} literals", max_variable_count,
                    max_literal_count));
  }
  for (const Lit lit : inputs) note_use(lit);
  // If the second step runs out of memory, the next gate takes this place.
  kinds_.resize(gate_count() + 1);
  kinds_.back() = kind;
  inputs_.make_room(1, inputs.size());
  inputs_.add(inputs);
  return Lit::positive(first_gate + gate_count() - 1);
}

void Netlist::note_use(Lit lit) {
  if (is_gate(lit)) return;
  if (lit.var() >= is_used_.size()) is_used_.resize(lit.var() + 1);
  is_used_[lit.var()] = true;
}

std::vector<Lit> Netlist::conjuncts_of(Lit lit) const {
  std::vector<Lit> conjuncts;
  std::unordered_set<Var> opened;
  for (std::vector pending{lit}; !pending.empty();) {
    const Lit next = pending.back();
    pending.pop_back();
    if (!is_conjunction(next)) {
      conjuncts.push_back(next);
    } else if (opened.insert(next.var()).second) {
      pending.insert(pending.end(), inputs(next.var()).rbegin(), inputs(next.var()).rend());
    }
  }
  return conjuncts;
}

void Netlist::require(Lit lit, ClauseList& clauses) {
  for (const Lit conjunct : conjuncts_of(lit)) {
    if (!add_as_clauses(conjunct, clauses)) required_.push_back(conjunct);
  }
}

std::vector<Lit> Netlist::withdraw_required(const std::function<bool(Lit)>& is_chosen) {
  const auto chosen = std::ranges::stable_partition(required_, std::not_fn(is_chosen));
  std::vector<Lit> withdrawn(chosen.begin(), chosen.end());
  required_.erase(chosen.begin(), chosen.end());
  return withdrawn;
}

bool Netlist::add_as_clauses(Lit lit, ClauseList& clauses) const {
  std::vector<Lit> clause = conjuncts_of(~lit);
  negate_all(clause);
  if (std::ranges::none_of(clause, is_gate)) {
    clauses.add(clause);
    return true;
  }
  const Clause parts = inputs(lit.var());
  if (parts.size() > most_for_pairs || std::ranges::any_of(parts, is_gate)) return false;
  if (kind(lit.var()) == Kind::parity && parts.size() == 2) {
    const Lit second = lit.is_positive() ? parts[1] : ~parts[1];
    clauses.add({parts[0], second});
    clauses.add({~parts[0], ~second});
    return true;
  }
  if (kind(lit.var()) != Kind::sum || !lit.is_positive()) return false;
  const auto& [coefficients, least, most] = sum(lit.var());
  if (most != 1 || *std::ranges::max_element(coefficients) != 1) return false;
  if (least == 1) clauses.add(parts);
  for (std::size_t one = 0; one < parts.size(); ++one) {
    for (const Lit other : parts.first(one)) clauses.add({~other, ~parts[one]});
  }
  return true;
}

void Netlist::define(Var var, Lit value) {
  note_use(value);
  const bool is_used = var < is_used_.size() && is_used_[var];
  if (is_used || !definitions_.try_emplace(var, value).second)
    required_.push_back(equivalence(value, Lit::positive(var)));
}

void Netlist::turn_into_constraint(Var var) {
  required_.push_back(equivalence(definitions_.extract(var).mapped(), Lit::positive(var)));
}

}  // namespace quadrat::internal
