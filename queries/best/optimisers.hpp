#pragma once

#include <cstddef>
#include <span>

#include "circuit/circuit.hpp"
#include "core/meter.hpp"
#include "core/random.hpp"
#include "queries/best/minimisation.hpp"
#include "queries/best/ranking.hpp"

// The ways to the cheapest solutions. Each offers what it finds to the ranking, and notes its
// bounds there. The ranking may learn from its rivals whenever the meter is charged.

namespace quadrat::internal {

/// It is charged in advance, since rivals that need no clauses may finish before those are made.
inline Work work_to_encode(const Formula& formula) { return 300 * formula.size_as_clauses(); }

/// It is exact, and takes a pass and then a walk for each solution. The circuit's variables are the
/// projection's places, so all terms must be projected and no table may have costs.
void rank_by_circuit(const Minimisation& problem, const Circuit& circuit,
                     std::span<const Lit> excluded, Ranking& ranking);

/// Core-guided MaxSAT. It takes any problem, and ends only once the ranking is final.
void rank_by_cores(const Minimisation& problem, Ranking& ranking, Meter& meter);

/// Lists all models, but gives up if they are far more than the ranking's places. Cores are slow
/// when most solutions are wanted. No table may have costs.
void rank_by_listing(const Minimisation& problem, Ranking& ranking, Meter& meter);

/// It needs small costs, and neither gates nor hidden variables.
bool suits_cost_network(const Minimisation& problem);
/// Branch and bound on the tables, in turns with a search of large neighbourhoods.
void rank_by_cost_network(const Minimisation& problem, std::size_t bytes, RandomStream random,
                          Ranking& ranking, Meter& meter);

/// It needs small costs, and only clauses and sums of variables.
bool suits_local_search(const Minimisation& problem);
/// It proves nothing, but finds good solutions where that is too hard.
void rank_by_local_search(const Minimisation& problem, RandomStream random, Ranking& ranking,
                          Meter& meter);

}  // namespace quadrat::internal
