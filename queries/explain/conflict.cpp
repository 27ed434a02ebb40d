#include "queries/explain/conflict.hpp"

#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"
#include "quadrat/errors.hpp"
#include "queries/explain/minimal_core.hpp"
#include "queries/plain_cnf.hpp"

namespace quadrat::internal {
namespace {

/// Adds a range of the formula's constraints to another, where they hold only if `selector` does.
void add_under(Lit selector, const Extent& begin, const Extent& end, const Formula& formula,
               Formula& target) {
  throw_if_cancelled();
  std::vector<Lit> clause;
  const auto add_clause = [&] {
    if (selector != Netlist::truth) clause.push_back(~selector);
    target.clauses.add(clause);
  };
  for (ClauseId id = begin.clauses; id < end.clauses; ++id) {
    clause.assign(formula.clauses[id].begin(), formula.clauses[id].end());
    add_clause();
  }
  Netlist& gates = target.gates;
  for (ClauseId id = begin.xors; id < end.xors; ++id)
    target.require(gates.implication(
        selector, gates.parity_of({formula.xors[id].begin(), formula.xors[id].end()})));
  for (auto id = begin.required_gates; id < end.required_gates; ++id)
    target.require(gates.implication(selector, formula.gates.required()[id]));
  for (const Table& table :
       std::span(formula.tables).subspan(begin.tables, end.tables - begin.tables)) {
    for (std::size_t index = 0; index < table.entries->size(); ++index) {
      if (!table.entries->is_zero(index)) continue;
      clause = formula.indicators_of(table, index);
      for (Lit& lit : clause) lit = ~lit;
      add_clause();
    }
  }
}

struct SelectableCnf {
  std::shared_ptr<const Cnf> cnf;
  std::vector<Lit> selectors;
};

SelectableCnf with_selectors(const Formula& formula, std::span<const Suspect> suspects) {
  if (formula.variable_count + suspects.size() > max_variable_count)
    throw Unsupported("the formula has too many constraints to give each a variable");
  Formula relaxed;
  relaxed.variable_count = formula.variable_count;
  relaxed.discrete_variables = formula.discrete_variables;
  relaxed.gates = formula.gates;
  relaxed.gates.withdraw_required([](Lit) { return true; });
  for (const auto& [begin, end, origin] : formula.origins.statements.all()) {
    if (origin.is_definition) add_under(Netlist::truth, begin, end, formula, relaxed);
  }
  std::vector<Lit> selectors;
  for (const Suspect& suspect : suspects) {
    const Lit selector = selectors.emplace_back(Lit::positive(relaxed.variable_count++));
    add_under(selector, suspect.begin, suspect.end, formula, relaxed);
    for (const Lit lit : suspect.literals) relaxed.clauses.add({~selector, lit});
  }
  const PlainCnf plain(relaxed);
  for (Lit& selector : selectors) selector = plain.literal(selector);
  return {plain.cnf(), std::move(selectors)};
}

std::vector<Suspect> chosen_from(std::vector<Suspect> suspects,
                                 std::span<const std::size_t> places) {
  std::vector<Suspect> chosen;
  chosen.reserve(places.size());
  for (const std::size_t place : places) chosen.push_back(std::move(suspects[place]));
  return chosen;
}

}  // namespace

std::vector<Suspect> suspects_in(const Formula& formula) {
  std::vector<Suspect> suspects;
  for (const Lit lit : formula.ruling_out_weightless())
    suspects.push_back({.kind = Suspect::Kind::zero_weight, .literals = {lit}});
  Extent done;
  const auto add_singly_up_to = [&](const Extent& end) {
    for (const auto kind : extent_kinds) {
      while (done.*kind < end.*kind) {
        const Extent begin = done;
        ++(done.*kind);
        suspects.push_back({.begin = begin, .end = done});
      }
    }
  };
  for (const auto& [begin, end, origin] : formula.origins.statements.all()) {
    add_singly_up_to(begin);
    if (!origin.is_definition) suspects.push_back({.begin = begin, .end = end, .origin = &origin});
    done = end;
  }
  add_singly_up_to(formula.extent());
  return suspects;
}

std::optional<std::vector<Suspect>> minimal_conflict(const Formula& formula,
                                                     std::vector<Suspect> suspects,
                                                     const Progress& progress) {
  // Each call of the solver costs in proportion to the whole formula, so that is made small first.
  while (true) {
    progress("finding a conflict", 0, 0);
    const auto [cnf, selectors] = with_selectors(formula, suspects);
    const auto core = some_core(cnf, selectors);
    if (!core) return std::nullopt;
    if (core->empty()) throw std::logic_error("the definitions conflict among themselves");
    if (2 * core->size() >= suspects.size())
      return chosen_from(std::move(suspects), minimal_core(cnf, selectors, progress));
    suspects = chosen_from(std::move(suspects), *core);
  }
}

}  // namespace quadrat::internal
