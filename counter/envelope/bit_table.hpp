#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/table.hpp"

namespace quadrat::internal {

/// A factor whose variables' values are written in binary, since the envelope draws bits. A code
/// that is no value weighs 0.
struct BitTable {
  /// Of its variables in turn, each from the lowest bit. The last variable changes fastest.
  std::vector<Var> bits;
  std::vector<std::uint32_t> sizes;
  /// As in a FactorGraph.
  std::shared_ptr<const TableEntries> source;
  std::vector<std::uint32_t> places;
  /// The entries are the source's times 2 to this power.
  std::int64_t exponent = 0;
  /// If it gives the chances of its last variable, the number of that one's bits.
  std::uint32_t child_bits = 0;

  /// The index in the source, where bit i of `code` is the value of `bits[i]`.
  std::optional<std::uint32_t> place_of(std::size_t code) const {
    std::size_t index = 0;
    for (const std::uint32_t size : sizes) {
      const unsigned width = std::bit_width(size - 1);
      const std::size_t value = code & ((std::size_t{1} << width) - 1);
      if (value >= size) return std::nullopt;
      index = index * size + value;
      code >>= width;
    }
    return places[index];
  }

  void serialize(auto& archive) { archive(bits, sizes, source, places, exponent, child_bits); }
};

}  // namespace quadrat::internal
