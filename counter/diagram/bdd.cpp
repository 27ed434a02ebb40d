#include "counter/diagram/bdd.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace quadrat::internal {
namespace {

std::size_t hash_of(std::uint64_t first, std::uint64_t second, std::uint64_t third) {
  const std::uint64_t mixed =
      ((first << 32U | second) ^ third * 0xc2b2ae3d27d4eb4f) * 0x9e3779b97f4a7c15;
  return mixed >> 32U;
}

Lit complemented_if(bool condition, Lit edge) { return condition ? ~edge : edge; }

}  // namespace

Bdd::Bdd(std::size_t most_nodes, Checkpoint checkpoint)
    : most_nodes_(std::clamp<std::size_t>(most_nodes, 1, 1U << 30U)),
      checkpoint_(std::move(checkpoint)) {
  nodes_.push_back({std::numeric_limits<Level>::max(), one, one});
  rebuild_tables();
}

Bdd::Edge Bdd::node(Level level, Edge high, Edge low) {
  count_step();
  if (high == low) return high;
  const bool is_negated = !high.is_positive();
  const Node node{level, complemented_if(is_negated, high), complemented_if(is_negated, low)};
  Var& slot = slot_of(node);
  if (slot != 0) return Edge::of(slot, !is_negated);
  if (size() >= most_nodes_) throw TooLarge();
  const Var made = slot = static_cast<Var>(size());
  nodes_.push_back(node);
  if (8 * size() > 5 * slots_.size()) rebuild_tables();
  return Edge::of(made, !is_negated);
}

Bdd::Edge Bdd::if_then_else(Edge condition, Edge then, Edge otherwise) {
  for (Frame next{{condition, then, otherwise}};;) {
    std::optional<Edge> result = settle(next);
    if (!result) {
      stack_.push_back(next);
      next = {cofactor(next, true)};
      continue;
    }
    for (; !stack_.empty() && stack_.back().high; stack_.pop_back()) {
      const Frame& frame = stack_.back();
      const Edge made = node(frame.level, *frame.high, *result);
      computed(frame.call) = {frame.call, made};
      result = complemented_if(frame.is_negated, made);
    }
    if (stack_.empty()) return *result;
    stack_.back().high = result;
    next = {cofactor(stack_.back(), false)};
  }
}

Bdd::Call Bdd::commuted(const Call& call) {
  const auto [f, g, h] = call;
  if (g.var() == one.var()) {
    if (h.var() > f.var()) return call;
    return g == one ? Call{h, g, f} : Call{~h, g, ~f};
  }
  if (g.var() > f.var()) return call;
  if (h == zero) return {g, f, h};
  if (h == one) return {~g, ~f, h};
  return h == ~g ? Call{g, f, ~f} : call;
}

std::optional<Bdd::Edge> Bdd::settle(Frame& frame) {
  auto& [f, g, h] = frame.call;
  if (f.var() == one.var()) return f == one ? g : h;
  if (g.var() == f.var()) g = g == f ? one : zero;
  if (h.var() == f.var()) h = h == f ? zero : one;
  if (g == h) return g;
  if (g.var() == one.var() && h.var() == one.var()) return complemented_if(g == zero, f);

  frame.call = commuted(frame.call);
  if (!f.is_positive()) frame.call = {~f, h, g};
  frame.is_negated = !g.is_positive();
  if (frame.is_negated) frame.call = {f, ~g, ~h};

  const Level below = std::min(level(g), level(h));
  frame.level = std::min(level(f), below);
  if (level(f) < below && child(f, true) == one && child(f, false) == zero)
    return complemented_if(frame.is_negated, node(frame.level, g, h));
  const Computed& known = computed(frame.call);
  if (known.call != frame.call) return std::nullopt;
  return complemented_if(frame.is_negated, known.result);
}

Bdd::Call Bdd::cofactor(const Frame& frame, bool value) const {
  const auto of = [&](Edge edge) { return level(edge) == frame.level ? child(edge, value) : edge; };
  return {of(frame.call.condition), of(frame.call.then), of(frame.call.otherwise)};
}

Var& Bdd::slot_of(const Node& node) {
  for (std::size_t hash = hash_of(node.high.index(), node.low.index(), node.level);; ++hash) {
    Var& slot = slots_[hash & (slots_.size() - 1)];
    if (slot == 0 || nodes_[slot] == node) return slot;
  }
}

Bdd::Computed& Bdd::computed(const Call& call) {
  const std::size_t hash =
      hash_of(call.condition.index(), call.then.index(), call.otherwise.index());
  return cache_[hash & (cache_.size() - 1)];
}

// An empty entry of the cache has a constant condition, which no call is looked up with.
void Bdd::rebuild_tables() {
  constexpr std::size_t least_slots = 1U << 12U;
  constexpr std::size_t most_computed = 1U << 22U;
  const std::size_t slots = std::max(least_slots, std::bit_ceil(2 * size()));
  slots_ = std::vector<Var>();
  slots_.resize(slots);
  for (Var place = 1; place < size(); ++place) {
    const Node& node = nodes_[place];
    std::size_t hash = hash_of(node.high.index(), node.low.index(), node.level);
    while (slots_[hash & (slots - 1)] != 0) ++hash;
    slots_[hash & (slots - 1)] = place;
  }
  cache_.assign(std::min(slots / 4, most_computed), {});
}

void Bdd::count_step() {
  constexpr std::uint32_t steps_between_checkpoints = 2048;
  constexpr std::size_t fits_the_cache = 100'000;
  if (++steps_ % steps_between_checkpoints != 0) return;
  checkpoint_(Work{steps_between_checkpoints} * (size() < fits_the_cache ? 50 : 150));
}

Grouped<Bdd::Edge> Bdd::layers(Edge root, Level level_count) const {
  std::vector<bool> is_reached(2 * size());
  is_reached[root.index()] = true;
  return {level_count, [&](auto emit) {
            for (std::uint32_t index = root.index(); index > zero.index(); --index) {
              if (!is_reached[index]) continue;
              const Edge edge = Edge::from_index(index);
              emit(level(edge), edge);
              for (const bool value : {true, false}) is_reached[child(edge, value).index()] = true;
            }
          }};
}

void Bdd::collect_garbage_if_due(std::span<Edge> roots) {
  constexpr std::size_t least_growth = 1U << 18U;
  const std::size_t growth = size() - kept_by_last_collection_;
  const std::size_t due = std::min(2 * kept_by_last_collection_, room_left());
  if (growth < std::max({due, least_growth, roots.size()})) return;

  std::vector<Var> places(size());
  for (const Edge root : roots) places[root.var()] = 1;
  for (std::size_t old = size(); old-- > 1;) {
    if (places[old] != 0) places[nodes_[old].high.var()] = places[nodes_[old].low.var()] = 1;
  }
  places[0] = 0;
  const auto moved = [&](Edge edge) { return edge.renamed(places[edge.var()]); };
  Var kept = 1;
  for (std::size_t old = 1; old < size(); ++old) {
    if (places[old] == 0) continue;
    nodes_[kept] = {nodes_[old].level, moved(nodes_[old].high), moved(nodes_[old].low)};
    places[old] = kept++;
  }
  for (Edge& root : roots) root = moved(root);
  nodes_.truncate(kept_by_last_collection_ = kept);
  rebuild_tables();
}

void Bdd::freeze() {
  slots_ = std::vector<Var>();
  cache_ = std::vector<Computed>();
  checkpoint_ = nullptr;
}

}  // namespace quadrat::internal
