#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace quadrat::internal {

/// A fixed list of values for each key in [0, key_count), all in one allocation.
template <class Value>
class Grouped {
 public:
  /// `enumerate(emit)` must call `emit(key, value)` for every entry. It is run twice.
  template <class Enumerate>
  Grouped(std::size_t key_count, Enumerate enumerate) : starts_(key_count + 2) {
    enumerate([&](std::size_t key, const Value&) { ++starts_[key + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    values_.resize(starts_.back());
    enumerate([&](std::size_t key, const Value& value) { values_[starts_[key + 1]++] = value; });
  }

  std::span<const Value> operator[](std::size_t key) const {
    return {values_.data() + starts_[key], starts_[key + 1] - starts_[key]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Value> values_;
};

}  // namespace quadrat::internal
