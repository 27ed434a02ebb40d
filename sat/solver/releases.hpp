#pragma once

// The calls of CryptoMiniSat that changed after its release 5.11.21.

#include <cryptominisat5/cryptominisat.h>

#include <cstdint>
#include <vector>

namespace quadrat::internal {

/// Detached XORs let a model violate an input clause. Later releases have no such setting.
void keep_xors_attached(auto& cms) {
  if constexpr (requires { cms.set_xor_detach(false); }) cms.set_xor_detach(false);
}

/// `kept` is what has been protected so far, and must outlive the solver.
void protect_from_elimination(auto& cms, std::vector<std::uint32_t>& kept,
                              const std::vector<std::uint32_t>& variables) {
  if constexpr (requires { cms.set_sampling_vars(&kept); }) {
    kept = variables;
    cms.set_sampling_vars(&kept);
  } else {
    // It takes only one set. A variable outside it is brought back when a call names it.
    if (!cms.get_sampl_vars_set()) cms.set_sampl_vars(variables);
  }
}

/// Later releases have another call for this, but once 5.18.1 has renumbered its variables, that
/// gives clauses that do not follow from the formula. So with those releases there are none.
void for_each_learnt_clause(auto& cms, std::uint32_t longest, std::uint32_t most_glue,
                            const auto& visit) {
  if constexpr (requires { cms.end_getting_small_clauses(); }) {
    cms.start_getting_small_clauses(longest, most_glue);
    for (std::vector<CMSat::Lit> clause; cms.get_next_small_clause(clause);) visit(clause);
    cms.end_getting_small_clauses();
  }
}

}  // namespace quadrat::internal
