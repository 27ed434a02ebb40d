#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/flat_array.hpp"
#include "core/parallel/cores.hpp"
#include "counter/search/component_key.hpp"
#include "counter/search/trace.hpp"

namespace quadrat::internal {

struct HashedKey {
  explicit HashedKey(ComponentKey key);
  HashedKey(ComponentKey key, std::uint32_t its_hash) : bytes(key), hash(its_hash) {}

  ComponentKey bytes;
  std::uint32_t hash;
};

/// The counts of satisfiable components. A hit compares whole keys, so it is never wrong.
class alignas(cache_line) ComponentCache {
 public:
  /// When it outgrows this, the half that was used least recently goes.
  void limit_to(std::size_t max_bytes) { max_bytes_ = max_bytes; }

  /// On a hit, multiplies `product` by the component's count and returns its place in the trace.
  /// Several threads may call it at once.
  std::optional<Trace::Node> multiply_if_known(const HashedKey& key, ScaledInteger& product);
  void store(const HashedKey& key, const ScaledInteger& count, Trace::Node node);
  /// Copies the entries that it lacks, of those whose key `is_wanted`.
  void take_from(const ComponentCache& other, auto is_wanted) {
    for (const Entry& entry : other.entries_) {
      const HashedKey key(other.key_of(entry), entry.hash);
      if (!is_wanted(key) || find(key) != nullptr) continue;
      std::copy_n(&other.words_[entry.start], entry.limbs.total(),
                  add(key, entry.limbs, entry.dropped_limbs, entry.node));
    }
  }
  /// The same for about one in so many: those with the longest keys, which took the most work.
  void take_largest_from(const ComponentCache& other, unsigned one_in);

  /// For the wire. What arrives is only good to take from.
  void serialize(auto& archive) { archive(entries_, words_); }

  std::uint64_t now() const { return clock_; }
  /// Forgets everything stored since `time`.
  void roll_back_to(std::uint64_t time);
  void clear();

  std::size_t bytes() const;
  std::uint64_t evictions() const { return evictions_; }

 private:
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  /// Of a count's two parts. Each is negative for a negative part, as in GMP.
  struct Limbs {
    std::int32_t real;
    std::int32_t imaginary;

    std::size_t total() const { return std::abs(real) + std::abs(imaginary); }
  };

  /// Entries stand in the order in which they were stored.
  struct Entry {
    /// In `words_`: the count's limbs, then the key.
    std::size_t start;
    std::uint64_t stored_at;
    std::uint64_t used_at;
    std::uint32_t hash;
    std::uint32_t next_in_bucket;
    std::uint32_t key_size;
    Limbs limbs;
    std::uint32_t dropped_limbs;
    Trace::Node node;
  };

  ComponentKey key_of(const Entry& entry) const;
  Entry* find(const HashedKey& key);
  /// Returns where the count belongs.
  mp_limb_t* add(const HashedKey& key, Limbs limbs, std::uint32_t dropped_limbs, Trace::Node node);
  std::uint32_t& bucket(std::uint32_t hash) { return buckets_[hash & (buckets_.size() - 1)]; }
  void relink(std::size_t bucket_count);
  void evict();

  std::size_t max_bytes_ = ~std::size_t{0};
  FlatArray<Entry> entries_;
  FlatArray<mp_limb_t> words_;
  std::vector<std::uint32_t> buckets_{none};
  std::uint64_t clock_ = 0;
  std::uint64_t evictions_ = 0;
};

}  // namespace quadrat::internal
