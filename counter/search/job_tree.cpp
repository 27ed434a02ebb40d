#include "counter/search/job_tree.hpp"

namespace quadrat::internal {

JobTree::JobTree(Job whole, SharedCache& cache, Trace::Segment* segment)
    : cache_(cache), segment_(segment), forks_(1) {
  wait_for(std::move(whole), {forks_.begin(), 0}).product = OpenBranch();
}

std::pair<Job, JobTree::Place> JobTree::take_job() {
  auto next = std::move(waiting_.front());
  waiting_.pop_front();
  return next;
}

JobTree::Side& JobTree::wait_for(Job job, Place place) {
  waiting_.emplace_back(std::move(job), place);
  ++side_at(place).missing;
  return side_at(place);
}

JobTree::Place JobTree::take_over(Place place, Handover handover) {
  multiply(side_at(place), handover.counted);
  if (handover.siblings) wait_for(std::move(*handover.siblings), place);

  // The fork owes the factor that the job did.
  const auto fork = forks_.insert(forks_.end(), {std::move(handover.key), {}, place});
  fork->sides = {Side{OpenBranch(), 1}, Side{std::move(handover.other_outcome)}};
  if (handover.other_branch) {
    wait_for(std::move(*handover.other_branch), {fork, 1}).product = OpenBranch();
  }
  return {fork, 0};
}

void JobTree::certify(Place place) {
  for (std::optional<Place> at = place; at && !side_at(*at).has_model; at = at->fork->parent) {
    side_at(*at).has_model = true;
  }
}

bool JobTree::is_needless(Place place) const {
  for (std::optional<Place> at = place; at && failed_early_ > 0; at = at->fork->parent) {
    if (!side_at(*at).product) return true;
  }
  return false;
}

void JobTree::finish(Place place, Outcome outcome) {
  while (true) {
    Side& side = side_at(place);
    failed_early_ -= side.product ? 0 : 1;
    multiply(side, outcome);
    --side.missing;
    failed_early_ += side.product || side.missing == 0 ? 0 : 1;

    Fork& fork = *place.fork;
    if (fork.sides[0].missing + fork.sides[1].missing > 0 || !fork.parent) return;
    outcome = add_up(fork);
    forks_.erase(std::exchange(place, *fork.parent).fork);
  }
}

void JobTree::multiply(Side& side, const Outcome& factor) {
  if (!factor) side.product.reset();
  if (!side.product) return;
  side.product->count *= factor->count;
  if (segment_ == nullptr) return;
  const auto append = [](auto& to, const auto& from) {
    to.insert(to.end(), from.begin(), from.end());
  };
  append(side.product->assigned, factor->assigned);
  append(side.product->free, factor->free);
  append(side.product->components, factor->components);
}

Outcome JobTree::add_up(Fork& fork) {
  std::vector<OpenBranch> branches;
  OpenBranch sum;
  sum.count.reset_to(0);
  for (Side& side : fork.sides) {
    if (side.product) sum.count += branches.emplace_back(std::move(*side.product)).count;
  }
  if (branches.empty()) return std::nullopt;
  const Trace::Node node = segment_ != nullptr ? segment_->add_gate(branches) : 0;
  if (side_at(*fork.parent).has_model) cache_.store(HashedKey(fork.key), sum.count, node);
  sum.components.push_back(node);
  return sum;
}

}  // namespace quadrat::internal
