#include "counter/search/component_cache.hpp"

#include <atomic>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <string_view>
#include <utility>

namespace quadrat::internal {
namespace {

std::size_t words_for(std::size_t key_size, std::size_t limbs) {
  return limbs + (key_size + sizeof(mp_limb_t) - 1) / sizeof(mp_limb_t);
}

}  // namespace

HashedKey::HashedKey(ComponentKey key)
    : bytes(key),
      hash(static_cast<std::uint32_t>(
          std::hash<std::string_view>{}({reinterpret_cast<const char*>(key.data()), key.size()}))) {
}

ComponentKey ComponentCache::key_of(const Entry& entry) const {
  return {reinterpret_cast<const std::uint8_t*>(&words_[entry.start + entry.limbs.total()]),
          entry.key_size};
}

ComponentCache::Entry* ComponentCache::find(const HashedKey& key) {
  for (std::uint32_t i = bucket(key.hash); i != none; i = entries_[i].next_in_bucket) {
    Entry& entry = entries_[i];
    if (entry.hash == key.hash && std::ranges::equal(key_of(entry), key.bytes)) return &entry;
  }
  return nullptr;
}

std::optional<Trace::Node> ComponentCache::multiply_if_known(const HashedKey& key,
                                                             ScaledInteger& product) {
  Entry* const entry = find(key);
  if (entry == nullptr) return std::nullopt;
  // All readers write the same time, so their order leaves no mark.
  const std::atomic_ref used_at(entry->used_at);
  if (used_at.load(std::memory_order_relaxed) != clock_) {
    used_at.store(clock_, std::memory_order_relaxed);
  }
  product.dropped_limbs += entry->dropped_limbs;
  GaussianInteger& digits = product.digits;
  __mpz_struct real;
  mpz_roinit_n(&real, &words_[entry->start], entry->limbs.real);
  if (entry->limbs.imaginary == 0 && digits.is_real()) {
    mpz_mul(digits.real.get_mpz_t(), digits.real.get_mpz_t(), &real);
  } else {
    __mpz_struct imaginary;
    mpz_roinit_n(&imaginary, &words_[entry->start + std::abs(entry->limbs.real)],
                 entry->limbs.imaginary);
    digits *= {mpz_class(&real), mpz_class(&imaginary)};
  }
  return entry->node;
}

void ComponentCache::store(const HashedKey& key, const ScaledInteger& count, Trace::Node node) {
  const auto signed_size = [](const mpz_class& part) {
    return sgn(part) * static_cast<int>(mpz_size(part.get_mpz_t()));
  };
  const auto& [real, imaginary] = count.digits;
  mp_limb_t* next =
      add(key, {signed_size(real), signed_size(imaginary)}, count.dropped_limbs, node);
  for (const mpz_srcptr part : {real.get_mpz_t(), imaginary.get_mpz_t()}) {
    if (mpz_size(part) > 0) next = std::copy_n(mpz_limbs_read(part), mpz_size(part), next);
  }
}

mp_limb_t* ComponentCache::add(const HashedKey& key, Limbs limbs, std::uint32_t dropped_limbs,
                               Trace::Node node) {
  if (bytes() > max_bytes_ || entries_.size() == none) evict();
  if (entries_.size() == buckets_.size()) relink(2 * buckets_.size());

  const std::size_t start = words_.size();
  const auto key_size = static_cast<std::uint32_t>(key.bytes.size());
  words_.grow_by(words_for(key_size, limbs.total()));
  std::memcpy(&words_[start + limbs.total()], key.bytes.data(), key_size);

  const std::uint32_t next = std::exchange(bucket(key.hash), entries_.size());
  entries_.push_back({start, clock_, clock_, key.hash, next, key_size, limbs, dropped_limbs, node});
  ++clock_;
  return &words_[start];
}

void ComponentCache::take_largest_from(const ComponentCache& other, unsigned one_in) {
  if (other.entries_.empty()) return;
  std::vector<std::uint32_t> sizes(other.entries_.size());
  std::ranges::transform(other.entries_, sizes.begin(), &Entry::key_size);
  const auto least = sizes.begin() + static_cast<std::ptrdiff_t>((sizes.size() - 1) / one_in);
  std::ranges::nth_element(sizes, least, std::greater());
  take_from(other, [&](const HashedKey& key) { return key.bytes.size() >= *least; });
}

// The newest entry is always the first of its bucket.
void ComponentCache::roll_back_to(std::uint64_t time) {
  for (; !entries_.empty() && entries_.back().stored_at >= time;
       entries_.truncate(entries_.size() - 1)) {
    bucket(entries_.back().hash) = entries_.back().next_in_bucket;
    words_.truncate(entries_.back().start);
  }
}

void ComponentCache::clear() {
  constexpr std::size_t worth_giving_back = 4 << 20U;
  if (bytes() < worth_giving_back) return roll_back_to(0);
  entries_ = {};
  words_ = {};
  buckets_ = std::vector{none};
}

std::size_t ComponentCache::bytes() const {
  return entries_.bytes() + words_.bytes() + buckets_.size() * sizeof(std::uint32_t);
}

void ComponentCache::relink(std::size_t bucket_count) {
  buckets_.assign(bucket_count, none);
  for (std::uint32_t i = 0; i < entries_.size(); ++i) {
    entries_[i].next_in_bucket = std::exchange(bucket(entries_[i].hash), i);
  }
}

void ComponentCache::evict() {
  if (entries_.empty()) return;
  ++evictions_;
  std::vector<std::uint64_t> uses(entries_.size());
  std::ranges::transform(entries_, uses.begin(), &Entry::used_at);
  const auto median = uses.begin() + static_cast<std::ptrdiff_t>(uses.size() / 2);
  std::ranges::nth_element(uses, median);
  const auto is_stale = [&](const Entry& entry) { return entry.used_at <= *median; };
  entries_.truncate(std::ranges::remove_if(entries_, is_stale).begin() - entries_.begin());

  std::size_t end = 0;
  for (Entry& entry : entries_) {
    const std::size_t size = words_for(entry.key_size, entry.limbs.total());
    std::memmove(&words_[end], &words_[entry.start], size * sizeof(mp_limb_t));
    entry.start = std::exchange(end, end + size);
  }
  words_.truncate(end);
  relink(std::min(buckets_.size(), std::bit_ceil(2 * entries_.size() + 1)));
}

}  // namespace quadrat::internal
