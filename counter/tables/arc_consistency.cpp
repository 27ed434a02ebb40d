#include <algorithm>
#include <deque>
#include <numeric>
#include <utility>

#include "core/cancellation.hpp"
#include "core/grouped.hpp"
#include "counter/tables/factor_graph.hpp"

namespace quadrat::internal {
namespace {

class ArcConsistency {
 public:
  explicit ArcConsistency(FactorGraph& graph)
      : graph_(graph),
        factors_of_(graph.variables.size(),
                    [&](auto emit) {
                      for (std::uint32_t id = 0; id < graph.factors.size(); ++id) {
                        for (const Var var : graph.factors[id].scope) emit(var, id);
                      }
                    }),
        is_pending_(graph.factors.size(), 1),
        pending_(graph.factors.size()) {
    std::iota(pending_.begin(), pending_.end(), 0);
    for (Var var = 0; var < graph.variables.size(); ++var) {
      starts_.push_back(is_allowed_.size());
      is_allowed_.resize(is_allowed_.size() + graph.size_of(var), 1);
    }
    is_supported_.resize(is_allowed_.size());
  }

  void run() {
    drop_fixed_variables();
    for (; !pending_.empty() && !graph_.is_refuted; pending_.pop_front()) {
      throw_if_cancelled();
      if (!graph_.factors[pending_.front()].is_weight) revise(graph_.factors[pending_.front()]);
      is_pending_[pending_.front()] = 0;
    }
    if (graph_.is_refuted) return;

    for (Factor& factor : graph_.factors) keep_allowed_entries(factor);
    for (Factor& factor : graph_.barren) keep_allowed_entries(factor);
    for (Var var = 0; var < graph_.variables.size(); ++var) {
      std::size_t slot = starts_[var];
      std::vector<std::uint32_t> values;
      for (const std::uint32_t value : graph_.variables[var].values) {
        if (is_allowed_[slot++] != 0) values.push_back(value);
      }
      graph_.variables[var].values = std::move(values);
    }
    drop_fixed_variables();
  }

 private:
  using Factor = FactorGraph::Factor;

  void drop_fixed_variables() {
    const auto is_fixed = [&](Var var) { return graph_.size_of(var) == 1; };
    for (Factor& factor : graph_.factors) std::erase_if(factor.scope, is_fixed);
    for (Factor& factor : graph_.barren)
      std::erase_if(factor.scope, [&](Var var) { return var != factor.child && is_fixed(var); });
  }

  /// Calls `visit(place)` for each entry whose values are all allowed. It returns whether the entry
  /// supports those values, and this returns whether any has.
  bool visit_allowed(const Factor& factor, auto visit, std::size_t axis = 0, std::size_t row = 0) {
    if (axis == factor.scope.size()) return visit(factor.places[row]);
    const Var var = factor.scope[axis];
    const std::size_t size = graph_.size_of(var);
    const bool is_last = axis + 1 == factor.scope.size();
    bool has_support = false;
    for (std::size_t value = 0, slot = starts_[var]; value < size; ++value, ++slot) {
      if (is_allowed_[slot] == 0) continue;
      const std::size_t index = row * size + value;
      if (is_last ? visit(factor.places[index]) : visit_allowed(factor, visit, axis + 1, index)) {
        is_supported_[slot] = 1;
        has_support = true;
      }
    }
    return has_support;
  }

  void revise(const Factor& factor) {
    for (const Var var : factor.scope)
      std::fill_n(&is_supported_[starts_[var]], graph_.size_of(var), 0);
    const TableEntries& source = graph_.source_of(factor);
    graph_.is_refuted =
        !visit_allowed(factor, [&](std::uint32_t place) { return !source.is_zero(place); });
    for (const Var var : factor.scope) {
      const auto supported = std::span(is_supported_).subspan(starts_[var], graph_.size_of(var));
      if (std::equal(supported.begin(), supported.end(), &is_allowed_[starts_[var]])) continue;
      std::ranges::copy(supported, &is_allowed_[starts_[var]]);
      for (const std::uint32_t id : factors_of_[var]) {
        if (std::exchange(is_pending_[id], 1) == 0) pending_.push_back(id);
      }
    }
  }

  void keep_allowed_entries(Factor& factor) {
    std::size_t kept = 0;
    visit_allowed(factor, [&](std::uint32_t place) {
      factor.places[kept++] = place;
      return false;
    });
    factor.places.resize(kept);
  }

  FactorGraph& graph_;
  Grouped<std::uint32_t> factors_of_;
  std::vector<char> is_pending_;
  std::deque<std::uint32_t> pending_;
  /// Where each variable's values begin in the next two.
  std::vector<std::size_t> starts_;
  std::vector<char> is_allowed_;
  std::vector<char> is_supported_;
};

}  // namespace

void make_arc_consistent(FactorGraph& graph) { ArcConsistency(graph).run(); }

}  // namespace quadrat::internal
