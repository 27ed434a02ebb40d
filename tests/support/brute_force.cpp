#include "support/brute_force.hpp"

#include <algorithm>

namespace quadrat::internal::testing {

bool satisfies(const Formula& formula, Assignment assignment) {
  const Netlist& gates = formula.gates;
  std::vector<bool> gate_values;
  const auto is_true = [&](Lit lit) {
    const bool value = Netlist::is_gate(lit) ? gate_values[lit.var() - Netlist::first_gate]
                                             : (assignment >> lit.var() & 1U) != 0;
    return value == lit.is_positive();
  };
  for (Var gate = Netlist::first_gate; !gates.empty() && gate_values.size() < gates.gate_count();
       ++gate) {
    const Clause inputs = gates.inputs(gate);
    if (gates.kind(gate) == Netlist::Kind::sum) {
      mpz_class total;
      for (std::size_t place = 0; place < inputs.size(); ++place) {
        if (is_true(inputs[place])) total += gates.sum(gate).coefficients[place];
      }
      gate_values.push_back(total >= gates.sum(gate).least && total <= gates.sum(gate).most);
    } else {
      const auto count = std::ranges::count_if(inputs, is_true);
      gate_values.push_back(
          gates.kind(gate) == Netlist::Kind::parity ? count % 2 == 1 : count == std::ssize(inputs));
    }
  }
  if (!std::ranges::all_of(gates.required(), is_true)) return false;
  for (const auto& [var, value] : gates.definitions()) {
    if (is_true(Lit::positive(var)) != is_true(value)) return false;
  }
  for (const Clause clause : formula.clauses) {
    if (std::ranges::none_of(clause, is_true)) return false;
  }
  for (const Clause terms : formula.xors) {
    if (std::ranges::count_if(terms, is_true) % 2 == 0) return false;
  }
  return true;
}

Assignment mask_of(std::span<const Var> variables) {
  Assignment mask = 0;
  for (const Var var : variables) mask |= Assignment{1} << var;
  return mask;
}

Assignment assignment_of(std::span<const Lit> literals) {
  Assignment assignment = 0;
  for (const Lit lit : literals) assignment |= Assignment{lit.is_positive() ? 1U : 0U} << lit.var();
  return assignment;
}

std::set<Assignment> solutions_on(const Formula& formula, std::span<const Var> variables) {
  const Assignment mask = mask_of(variables);
  std::set<Assignment> solutions;
  for (Assignment assignment = 0; assignment >> formula.variable_count == 0; ++assignment) {
    if (satisfies(formula, assignment)) solutions.insert(assignment & mask);
  }
  return solutions;
}

std::set<Assignment> projected_solutions(const Formula& formula) {
  return solutions_on(formula, formula.projected_variables());
}

bool is_minimal_support(const Formula& formula, std::span<const Var> support) {
  const std::size_t count = projected_solutions(formula).size();
  const auto is_needed = [&](Var dropped) {
    std::vector<Var> rest(support.begin(), support.end());
    std::erase(rest, dropped);
    return solutions_on(formula, rest).size() < count;
  };
  return solutions_on(formula, support).size() == count && std::ranges::all_of(support, is_needed);
}

mpq_class weight_of(const Formula& formula, Assignment solution) {
  mpq_class weight = 1;
  if (!formula.weights) return weight;
  for (const Var var : formula.projected_variables()) {
    weight *= formula.weights->of(var).of(Lit::of(var, (solution >> var & 1U) != 0));
  }
  return weight;
}

mpq_class weighted_count(const Formula& formula) {
  mpq_class sum = 0;
  for (const Assignment solution : projected_solutions(formula))
    sum += weight_of(formula, solution);
  return sum * formula.multiplier;
}

}  // namespace quadrat::internal::testing
