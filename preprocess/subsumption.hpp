#pragma once

#include "preprocess/clause_store.hpp"

namespace quadrat::internal {

/// Uses each fresh clause to remove those it subsumes and shorten those it nearly subsumes, until
/// the store's work reaches `limit`. The models stay the same.
void subsume_with_fresh_clauses(ClauseStore& store, Work limit);

}  // namespace quadrat::internal
