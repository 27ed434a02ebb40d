#include <map>
#include <set>
#include <utility>

#include "counter/tables/contraction_plan.hpp"

namespace quadrat::internal {
namespace {

/// Best fit, in one range that grows at its end.
class RangeAllocator {
 public:
  std::size_t allocate(std::size_t size) {
    size = aligned(size);
    const auto fit = by_size_.lower_bound({size, 0});
    if (fit == by_size_.end()) {
      const std::size_t start = join_gap_before(end_);
      end_ = start + size;
      return start;
    }
    const auto [length, start] = *fit;
    remove_gap(start, length);
    add_gap(start + size, length - size);
    return start;
  }

  void release(std::size_t start, std::size_t size) {
    std::size_t end = start + aligned(size);
    if (const auto after = by_start_.find(end); after != by_start_.end()) {
      const std::size_t length = after->second;
      remove_gap(std::exchange(end, end + length), length);
    }
    start = join_gap_before(start);
    add_gap(start, end - start);
  }

  std::size_t end() const { return end_; }

 private:
  /// To a cache line of doubles.
  static std::size_t aligned(std::size_t size) { return (size + 7) / 8 * 8; }

  /// Removes the gap that ends here, if there is one, and returns where it began.
  std::size_t join_gap_before(std::size_t place) {
    const auto after = by_start_.lower_bound(place);
    if (after == by_start_.begin()) return place;
    const auto [start, length] = *std::prev(after);
    if (start + length != place) return place;
    remove_gap(start, length);
    return start;
  }

  void add_gap(std::size_t start, std::size_t length) {
    if (length == 0) return;
    by_start_.emplace(start, length);
    by_size_.emplace(length, start);
  }
  void remove_gap(std::size_t start, std::size_t length) {
    by_start_.erase(start);
    by_size_.erase({length, start});
  }

  std::map<std::size_t, std::size_t> by_start_;
  std::set<std::pair<std::size_t, std::size_t>> by_size_;
  std::size_t end_ = 0;
};

void for_each_input(const ContractionPlan::Step& step, auto visit) {
  if (step.kind == ContractionPlan::Step::Kind::load) return;
  visit(step.left);
  if (step.right != ContractionPlan::none) visit(step.right);
}

}  // namespace

void assign_memory(ContractionPlan& plan) {
  std::vector<std::size_t> made_at(plan.tensors.size());
  std::vector<std::size_t> last_use(plan.tensors.size());
  for (std::size_t time = 0; time < plan.steps.size(); ++time) {
    const ContractionPlan::Step& step = plan.steps[time];
    if (step.computes()) made_at[step.out] = last_use[step.out] = time;
    for_each_input(step, [&](ContractionPlan::Id id) { last_use[id] = time; });
  }

  RangeAllocator memory;
  for (std::size_t time = 0; time < plan.steps.size(); ++time) {
    const auto release_if_last = [&](ContractionPlan::Id id) {
      const bool is_used_again =
          plan.is_repeated && made_at[id] < plan.first_repeated && time >= plan.first_repeated;
      if (last_use[id] == time && !is_used_again)
        memory.release(plan.tensors[id].offset, plan.tensors[id].size);
    };
    const ContractionPlan::Step& step = plan.steps[time];
    if (step.computes()) {
      plan.tensors[step.out].offset = memory.allocate(plan.tensors[step.out].size);
      release_if_last(step.out);
    }
    for_each_input(step, release_if_last);
  }
  plan.entries = memory.end();
}

}  // namespace quadrat::internal
