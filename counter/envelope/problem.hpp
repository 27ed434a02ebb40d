#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/cnf.hpp"
#include "core/weights.hpp"
#include "counter/envelope/bit_table.hpp"
#include "preprocess/reduction.hpp"

namespace quadrat::internal {

/// What an envelope bounds: the assignments to the support that extend to a model, each with the
/// product of its literals' weights.
struct EnvelopeProblem {
  enum class Kind : std::uint8_t { hidden, defined, support };

  Cnf cnf;
  std::vector<Kind> kinds;
  /// For each variable. Only the support has weights, and without them both literals weigh 1.
  std::vector<std::optional<WholeWeight>> weights;
  /// Further factors of the weight. With these there are no clauses, and all is support.
  std::vector<BitTable> tables = {};
  /// What a weight of 1 stands for.
  mpq_class unit = 1;
  /// Values from which to begin a search for a model, for each variable or for none.
  std::vector<char> phases = {};
};

/// The most variables that any of the envelope's tables may have.
inline constexpr unsigned widest_table = 26;

/// A literal that weighs 0 is ruled out by a clause. No weight may be negative.
inline EnvelopeProblem envelope_problem(const Reduction& reduction) {
  using enum EnvelopeProblem::Kind;
  EnvelopeProblem problem{reduction.cnf(), {}, {}};
  const Model known = reduction.known_model().value_or(Model());
  for (Var var = 0; var < known.size(); ++var) problem.phases.push_back(known[var] ? 1 : 0);
  problem.weights.resize(problem.cnf.variable_count);
  for (Var var = 0; var < problem.cnf.variable_count; ++var) {
    const Role role = reduction.role(var);
    problem.kinds.push_back(role == Role::hidden ? hidden : support);
    if (role == Role::defined) problem.kinds.back() = defined;
    if (role != Role::weighted) continue;
    const WholeWeight weight = as_real(reduction.weights().at(reduction.original(var)));
    if (weight.positive == 0) problem.cnf.clauses.add({Lit::negative(var)});
    if (weight.negative == 0) problem.cnf.clauses.add({Lit::positive(var)});
    problem.weights[var] = {std::max<mpz_class>(weight.positive, 1),
                            std::max<mpz_class>(weight.negative, 1)};
  }
  return problem;
}

}  // namespace quadrat::internal
