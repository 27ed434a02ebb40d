#include "preprocess/reconstruction.hpp"

namespace quadrat::internal {

void Reconstruction::extend(std::span<Column> columns) const {
  for (ClauseId id = removed_.size(); id-- > 0;) {
    const Clause clause = removed_[id];
    Column satisfied = 0;
    for (const Lit lit : clause) satisfied |= truth_of(lit, columns);
    columns[clause.front().var()] ^= ~satisfied;
  }
}

}  // namespace quadrat::internal
