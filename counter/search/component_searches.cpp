#include "counter/search/component_searches.hpp"

#include <algorithm>
#include <utility>

#include "structure/components.hpp"

namespace quadrat::internal {

ComponentSearches::ComponentSearches(const SearchProblem& problem, const SearchSettings& settings)
    : settings_(settings), available_(settings.threads, settings.epochs, settings.remote_workers) {
  for (const Clause clause : problem.cnf.clauses) is_refuted_ |= clause.empty();
  if (is_refuted_) return;
  for (Subformula& own : components_of(problem.cnf)) {
    SearchProblem own_problem{std::move(own.cnf), own.select(problem.counted),
                              own.select(problem.weights), own.select(problem.defined),
                              problem.may_round};
    components_.push_back({std::move(own.variables), std::move(own_problem), std::nullopt});
  }
  std::ranges::stable_sort(components_, {},
                           [](const Component& component) { return component.problem.cnf.size(); });
  for (Component& component : components_) {
    searches_.emplace_back(component, settings, available_);
  }
}

// Small components go first, and what they do not need is shared among the rest.
bool ComponentSearches::grant(Work work) {
  bool can_go_on = false;
  std::size_t unserved = searches_.size();
  for (auto next = searches_.begin(); next != searches_.end() && !is_refuted_; --unserved) {
    auto& [component, search] = *next;
    const std::size_t room = room_ / searches_.size();
    if (search.trace_bytes() > room) {
      ++next;
      continue;
    }
    can_go_on = true;
    const Work share = work / unserved;
    work -= share;
    // What a cache has taken once, it may as well keep.
    const std::size_t cache_room = std::max(room, search.most_cache_bytes());
    component->result =
        search.grant(share, std::min(settings_.cache_bytes / searches_.size(), cache_room));
    if (component->result) {
      counted_.push_back(component);
      is_refuted_ = !component->result->is_satisfiable;
    } else if (search.trace_bytes() <= settings_.trace_bytes / searches_.size()) {
      ++next;
      continue;
    }
    work += search.unspent();
    work_ += search.spent();
    span_ += search.spent() - search.overlap();
    next = searches_.erase(next);
  }
  return can_go_on;
}

}  // namespace quadrat::internal
