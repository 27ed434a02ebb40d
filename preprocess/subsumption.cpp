#include "preprocess/subsumption.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>
#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

struct Match {
  bool covers_variables = false;
  /// The one literal of the longer clause that the shorter has negated.
  std::optional<Lit> opposed;
};

Match match(Clause shorter, Clause longer) {
  Match result;
  auto other = longer.begin();
  for (const Lit lit : shorter) {
    while (other != longer.end() && other->var() < lit.var()) ++other;
    if (other == longer.end() || other->var() != lit.var()) return {};
    if (*other == lit) continue;
    if (result.opposed) return {};
    result.opposed = *other;
  }
  result.covers_variables = true;
  return result;
}

void subsume_with(ClauseStore& store, ClauseId id) {
  // Beyond this a search costs more than it finds, except with a unit, which always finds.
  constexpr std::uint32_t max_occurrences = 1000;
  const Clause clause = store[id];
  const auto occurrences = [&](Lit lit) { return store.count(lit) + store.count(~lit); };
  const Lit rarest = *std::ranges::min_element(clause, {}, occurrences);
  if (clause.size() > 1 && occurrences(rarest) > max_occurrences) return;

  std::vector<std::pair<ClauseId, Lit>> to_shorten;
  for (const Lit lit : {rarest, ~rarest}) {
    for (const ClauseId other : store.occurrences(lit)) {
      if (other == id || (store.signature(id) & ~store.signature(other)) != 0) continue;
      store.charge(store[other].size());
      const Match found = match(clause, store[other]);
      if (found.opposed) {
        to_shorten.emplace_back(other, *found.opposed);
      } else if (found.covers_variables) {
        store.remove(other);
      }
    }
  }
  for (const auto& [other, dropped] : to_shorten) store.shorten(other, dropped);
}

}  // namespace

void subsume_with_fresh_clauses(ClauseStore& store, Work limit) {
  while (!store.has_empty_clause()) {
    throw_if_cancelled();
    const std::optional<ClauseId> id = store.take_fresh_clause();
    if (!id) return;
    if (store.work() < limit) subsume_with(store, *id);
  }
}

}  // namespace quadrat::internal
