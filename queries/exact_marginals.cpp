#include "queries/exact_marginals.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "circuit/shares.hpp"
#include "core/cancellation.hpp"
#include "core/table_clauses.hpp"
#include "portfolio/table_pipeline.hpp"

namespace quadrat::internal {

ExactMarginals::ExactMarginals(const Formula& formula, const Assumptions& assumptions,
                               const Options& options, Circuits& circuits)
    : formula_(formula), assumptions_(assumptions), options_(options), circuits_(circuits) {}

std::optional<Marginals> ExactMarginals::find_within(double work) {
  constexpr double longest_turn = 1e13;
  if (options_.engine == EngineChoice::tables) return from_tables(HUGE_VAL);
  // The way that suits the formula goes first, and alone until restating it would be cheap.
  const auto first =
      formula_.has_tables() ? &ExactMarginals::from_tables : &ExactMarginals::from_circuit;
  const auto second =
      formula_.has_tables() ? &ExactMarginals::from_circuit : &ExactMarginals::from_tables;
  const double lead = 5e7 + 10'000 * static_cast<double>(formula_.size_as_clauses());
  for (double total = lead, before = 0; before < std::min(work, longest_turn); total *= 4) {
    const double turn = std::min(total, work) - std::exchange(before, total);
    if (auto found = (this->*first)(turn)) return found;
    if (auto found = lead < work ? (this->*second)(turn) : std::nullopt) return found;
  }
  return work > longest_turn ? from_circuit(HUGE_VAL) : std::nullopt;
}

std::optional<Marginals> ExactMarginals::from_tables(double work) {
  constexpr double share_for_search = 0.125;
  if (!tables_) {
    if (!suits_factor_graph(formula_)) return std::nullopt;
    if (formula_.has_weighted_tables()) given_to_tables_ = patience_for_certainty;
    tables_.emplace(factor_graph_of(*share_assuming(formula_, assumptions_), Barren::keep),
                    options_);
  }
  given_to_tables_ += work;
  return tables_->marginals(formula_, {share_for_search * given_to_tables_, given_to_tables_});
}

std::optional<Marginals> ExactMarginals::from_circuit(double work) {
  if (formula_.has_weighted_tables() && !clauses_) {
    clauses_ = with_tables_as_clauses(formula_, Weighting::keep);
    circuits_of_clauses_.emplace(*clauses_, options_);
  }
  Reasoner* const reasoner =
      (clauses_ ? *circuits_of_clauses_ : circuits_)
          .compile(assumptions_, work < 0x1p62 ? static_cast<Work>(work) : unlimited);
  throw_if_cancelled();
  if (reasoner == nullptr) return std::nullopt;
  Marginals found = reasoner->chances(assumptions_).marginals();
  return clauses_
             ? shares_among(found, clauses_->projected_variables(), formula_.projected_variables())
             : std::move(found);
}

}  // namespace quadrat::internal
