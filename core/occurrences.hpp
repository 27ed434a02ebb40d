#pragma once

#include <span>

#include "core/cnf.hpp"
#include "core/grouped.hpp"

namespace quadrat::internal {

/// For each literal, the clauses that hold it.
class Occurrences {
 public:
  explicit Occurrences(const Cnf& cnf)
      : lists_(cnf.literal_slots(), [&](auto emit) {
          for (ClauseId id = 0; id < cnf.clauses.size(); ++id) {
            for (const Lit lit : cnf.clauses[id]) emit(lit.index(), id);
          }
        }) {}

  std::span<const ClauseId> operator[](Lit lit) const { return lists_[lit.index()]; }

 private:
  Grouped<ClauseId> lists_;
};

}  // namespace quadrat::internal
