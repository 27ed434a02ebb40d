#pragma once

#include <memory>

#include "core/formula.hpp"
#include "counter/engine.hpp"

namespace quadrat::internal {

/// The search and frontier DP as one engine for a weighted formula with tables. Once it has saved
/// up for that, it spells the tables out as clauses and preprocesses those. It wins where most
/// entries are 0. Its counts lack the multiplier, and its models are the formula's.
///
/// Both arguments must outlive it.
std::unique_ptr<Engine> make_clause_engine(const Formula& formula, const Options& options);

}  // namespace quadrat::internal
