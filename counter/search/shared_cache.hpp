#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "counter/search/component_cache.hpp"

namespace quadrat::internal {

/// The counts that all workers of a search know, and that no failure can take back. Either all
/// read it, or each fills a shard of its own, so it needs no lock.
class SharedCache {
 public:
  /// Only while it is empty. Without shards it stays so.
  void cut_into(unsigned shards) { shards_.resize(shards); }
  unsigned shards() const { return static_cast<unsigned>(shards_.size()); }

  std::optional<Trace::Node> multiply_if_known(const HashedKey& key, ScaledInteger& product) {
    if (shards_.empty()) return std::nullopt;
    return shards_[shard_of(key.hash)].multiply_if_known(key, product);
  }
  void store(const HashedKey& key, const ScaledInteger& count, Trace::Node node) {
    if (!shards_.empty()) shards_[shard_of(key.hash)].store(key, count, node);
  }
  /// Copies those of `other`'s entries that belong in `shard`.
  void take_from(const ComponentCache& other, unsigned shard) {
    shards_[shard].take_from(other,
                             [&](const HashedKey& key) { return shard_of(key.hash) == shard; });
  }

  /// Of so many in all, what each of the workers' own caches may take. They are emptied at most
  /// barriers, unless models are hard to find, and then this one stays small.
  std::size_t leave_room(std::size_t total, unsigned workers) {
    for (ComponentCache& shard : shards_) shard.limit_to((total - total / 8) / shards_.size());
    return std::max(total / 8, (total - std::min(total, bytes())) / 2) / workers;
  }
  std::size_t bytes() const {
    std::size_t sum = 0;
    for (const ComponentCache& shard : shards_) sum += shard.bytes();
    return sum;
  }

 private:
  /// By the high bits, as a shard's buckets go by the low ones.
  std::size_t shard_of(std::uint32_t hash) const { return hash * shards_.size() >> 32U; }

  std::vector<ComponentCache> shards_;
};

}  // namespace quadrat::internal
