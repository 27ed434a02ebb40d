#pragma once

// Each of these techniques has a source file of its own.

#include <algorithm>
#include <vector>

#include "preprocess/reduction.hpp"
#include "preprocess/simulation.hpp"

namespace quadrat::internal {

/// Work for a search that may or may not pay: it has `base` to show that it does, and earns more
/// with each success, up to `ceiling`.
struct Budget {
  Work base = unlimited;
  Work per_success = 0;
  Work ceiling = unlimited;

  Budget capped_at(Work most) const { return {base, per_success, std::min(ceiling, most)}; }
  bool allows(Work spent, std::size_t successes) const {
    return spent < std::min(base + per_success * successes, ceiling);
  }
};

/// Unit propagation (Davis and Putnam, 1960) removes the variables that unit clauses fix.
void propagate_units(Reduction& reduction);

/// Equivalent literal substitution keeps one literal of each strongly connected component of the
/// binary clauses (Aspvall, Plass and Tarjan, 1979). Returns whether it has removed any.
bool substitute_equivalences(Reduction& reduction);

/// Probing (Lynce and Marques-Silva, ICTAI 2003) propagates both values of a variable, and adds as
/// clauses the units and equivalences that this reveals. Returns whether there were any.
bool probe(Reduction& reduction, Work budget);

/// Bounded variable elimination (Eén and Biere, SAT 2005) resolves away variables outside the
/// support where that shrinks the formula. Logic that constrains nothing disappears, which sets its
/// inputs free. Each variable may leave `extra_clauses` more than it had.
void eliminate_variables(Reduction& reduction, Work budget, std::size_t extra_clauses = 0);

/// Arjun's ExplicitSearch (Soos and Meel, ICCAD 2022) drops from the support the variables that
/// gates define, also by way of hidden ones. It orders the rest with the likeliest inputs first.
void drop_gate_outputs(Reduction& reduction);

/// The backbone is the literals that hold in every model. This tests one at a time, and filters the
/// rest by the models that it meets (Janota, Lynce and Marques-Silva, 2015). The solver's models
/// must be those of `cnf`, apart from variables that it no longer has. `patience` scales a test's
/// conflicts.
std::vector<Lit> find_backbone(const Cnf& cnf, const std::vector<Var>& support, const Model& model,
                               const Simulation& simulation, Solver& solver, const Budget& budget,
                               std::uint32_t patience);

/// Padoa's test on the `literals` nearest to a variable takes a time that does not grow with the
/// formula, which must have a model. It goes through the `candidates` from last to first, and takes
/// out those that it decides: it marks them as defined, or adds them to `independent`.
void test_padoa_locally(Reduction& reduction, std::vector<Var>& candidates,
                        std::vector<Var>& independent, std::size_t literals);

/// SAT sweeping (Kuehlmann, ICCAD 2004) finds defined variables that are fixed or equal to another
/// literal, and adds the clauses that say so. Random models suggest them, and the oracle proves or
/// refutes each. Returns whether it has found any.
bool sat_sweep(Reduction& reduction, const Budget& budget);

/// Vivification (Piette, Hamadi and Saïs, ECAI 2008) drops a literal wherever the formula implies
/// the rest of its clause: first as far as propagation shows that, then by search.
void vivify(Reduction& reduction, Work budget);

/// An asymmetric tautology (Heule, Järvisalo and Biere, LPAR 2010) is a clause that others imply by
/// propagation. This removes those that shorter ones imply.
void drop_asymmetric_tautologies(Reduction& reduction, Work budget);

/// Sparsification (Korhonen and Järvisalo, "SharpSAT-TD in Model Counting Competitions 2021-2023")
/// removes clauses that the others imply, first those that alone join a pair of variables.
void sparsify(Reduction& reduction, Work budget);

}  // namespace quadrat::internal
