#include "queries/circuits.hpp"

#include <algorithm>
#include <utility>

#include "portfolio/make_pipeline.hpp"

namespace quadrat::internal {

bool Circuits::serves(const Assumptions& compiled, const Assumptions& assumptions) const {
  return std::ranges::includes(assumptions, compiled) &&
         std::ranges::all_of(assumptions, [&](Lit lit) {
           return formula_.is_projected(lit.var()) || std::ranges::binary_search(compiled, lit);
         });
}

Reasoner* Circuits::find(const Assumptions& assumptions) {
  // From the back, where the smaller one is.
  const auto found = std::find_if(kept_.rbegin(), kept_.rend(), [&](const auto& entry) {
    return entry.second.finished && serves(entry.first, assumptions);
  });
  return found != kept_.rend() ? &*found->second.finished : nullptr;
}

Reasoner* Circuits::find_if_quicker(const Assumptions& assumptions, bool counts) {
  constexpr double work_per_edge = 2;
  Reasoner* const found = find(assumptions);
  if (found == nullptr) return nullptr;
  const double bytes = counts ? found->bytes_to_count() : 0;
  if (bytes > static_cast<double>(options_.cache_bytes) / 2) return nullptr;
  const double pass =
      work_per_edge * static_cast<double>(found->circuit()->edge_count()) + bytes / 8;
  return pass <= last_fresh_start_.value_or(pass) ? found : nullptr;
}

void Circuits::note_fresh_start(double work, bool was_exact) {
  // The first call's credit is capped, since the session may ask little more. An estimate earns
  // less, since it suggests that compiling will fail.
  constexpr double most_for_first = 3e8;
  const double earned = was_exact ? 2 * work : work / 8;
  credit_ += last_fresh_start_ ? earned : std::min(earned, most_for_first);
  last_fresh_start_ = work;
}

void Circuits::catch_up(const Assumptions& assumptions) {
  if (credit_ == 0 || !serves({}, assumptions) || find(assumptions) != nullptr) return;
  compile({}, static_cast<Work>(std::min(std::exchange(credit_, 0), 0x1p62)));
}

Reasoner* Circuits::compile(const Assumptions& assumptions, Work work) {
  if (!assumptions.empty() && !kept_.contains(assumptions)) {
    std::erase_if(kept_, [](const auto& entry) { return !entry.first.empty(); });
  }
  auto& [under_way, finished] = kept_[assumptions];
  if (finished) return &*finished;
  if (!under_way)
    under_way = make_pipeline(share_assuming(formula_, assumptions), keeping_projection(options_));
  auto circuit =
      under_way->compile({work, work == unlimited ? unlimited : options_.cache_bytes / 2});
  if (!circuit) return nullptr;

  if (!assumptions.empty()) credit_ += under_way->spent();
  finished.emplace(formula_, std::move(circuit));
  under_way.reset();
  return &*finished;
}

std::pair<const Circuit*, Assumptions> Circuits::most_general() const {
  for (const auto& [assumptions, entry] : kept_) {
    if (entry.finished) return {entry.finished->circuit().get(), assumptions};
  }
  return {};
}

void Circuits::note_new_weights() {
  for (auto& [assumptions, entry] : kept_) {
    if (entry.finished) entry.finished->note_new_weights();
  }
}

void Circuits::drop_unfinished() {
  std::erase_if(kept_, [](const auto& entry) { return !entry.second.finished; });
}

void Circuits::clear() {
  kept_.clear();
  credit_ = 0;
  last_fresh_start_.reset();
}

}  // namespace quadrat::internal
