#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/bits.hpp"
#include "core/cnf.hpp"
#include "core/progress.hpp"
#include "core/random.hpp"
#include "sat/cdcl/model_repair.hpp"

namespace quadrat::internal {

/// t-wise sampling: find few models that together hold every *tuple* that any model holds: literals
/// of `strength` different features, or of all if there are fewer.
struct CoverProblem {
  std::shared_ptr<const Cnf> cnf;
  /// The features are the first variables.
  Var feature_count = 0;
  unsigned strength = 2;
  /// The memory for the tables that make a cover smaller. If they do not fit, it stays as it is.
  std::size_t bytes = 0;
  Progress progress = ignore_progress;
  /// The first models have these literals. Once they are complete, they do not change.
  std::vector<std::vector<Lit>> kept = {};
  /// How many models there may be in the end.
  std::size_t most_models = unlimited;
};

/// Receives the best models so far, while the search goes on.
using CoverSink = std::function<void(std::span<const Model>)>;

/// A cover in which each tuple in turn goes into the first model that can take it (after Krieter
/// and others' YASA, VaMoS 2020). It needs no table of tuples. Empty if there is no model. Throws
/// std::invalid_argument if a kept row is in none.
std::vector<Model> cover_by_first_fit(const CoverProblem& problem, ModelRepair& repair,
                                      RandomStream& random);

/// Makes a cover of pairs smaller. It drops a model, and changes the others by tabu search until
/// they hold the lost pairs again, for as long as that keeps succeeding. If it then has more models
/// than it may, it drops those too, and loses as few pairs as it can. If its tables do not fit, it
/// changes nothing.
std::vector<Model> shrink_cover_of_pairs(const CoverProblem& problem, std::vector<Model> cover,
                                         ModelRepair& repair, RandomStream& random,
                                         const CoverSink& report);

}  // namespace quadrat::internal
