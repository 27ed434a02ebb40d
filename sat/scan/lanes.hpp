#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace quadrat::internal {

/// The instructions that the scan runs on. The choice changes its speed and nothing else.
/// The portable ones have 128 bits: SSE2 on x86-64, and NEON on aarch64.
enum class VectorWidth { portable, avx2, avx512 };

/// Those this processor has, the widest last.
inline std::vector<VectorWidth> supported_widths() {
  std::vector<VectorWidth> widths{VectorWidth::portable};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") != 0) widths.push_back(VectorWidth::avx2);
  if (__builtin_cpu_supports("avx512f") != 0) widths.push_back(VectorWidth::avx512);
#endif
  return widths;
}

inline VectorWidth best_width() { return supported_widths().back(); }

/// One bit for each of the 512 assignments that the scan follows at once. The number is the same
/// on every processor, so that results and work do not depend on the vector width.
struct alignas(64) Lanes {
  static constexpr unsigned count = 512;
  static constexpr unsigned index_bits = 9;

  std::array<std::uint64_t, count / 64> words{};

  static constexpr Lanes repeat(std::uint64_t word) {
    Lanes lanes;
    lanes.words.fill(word);
    return lanes;
  }
  static constexpr Lanes all(bool value = true) { return repeat(value ? ~std::uint64_t{0} : 0); }
  static constexpr Lanes only(unsigned lane) {
    Lanes lanes;
    lanes.flip(lane);
    return lanes;
  }
  /// The lanes whose number has this bit set.
  static constexpr Lanes with_bit(unsigned bit) {
    Lanes lanes;
    for (unsigned lane = 0; lane < count; ++lane) {
      if ((lane >> bit & 1U) != 0) lanes.flip(lane);
    }
    return lanes;
  }
  /// The lanes below `end`.
  static constexpr Lanes below(std::uint64_t end) {
    Lanes lanes;
    for (std::uint64_t& word : lanes.words) {
      word = end >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << end) - 1;
      end -= end >= 64 ? 64 : end;
    }
    return lanes;
  }

  constexpr bool operator[](unsigned lane) const {
    return (words[lane / 64] >> lane % 64 & 1U) != 0;
  }
  constexpr void flip(unsigned lane) { words[lane / 64] ^= std::uint64_t{1} << lane % 64; }

  constexpr bool any() const {
    std::uint64_t merged = 0;
    for (const std::uint64_t word : words) merged |= word;
    return merged != 0;
  }
  constexpr unsigned popcount() const {
    unsigned total = 0;
    for (const std::uint64_t word : words) total += std::popcount(word);
    return total;
  }
  /// The lowest lane that is set, or `count` if none is.
  constexpr unsigned first() const {
    for (unsigned i = 0; i < words.size(); ++i) {
      if (words[i] != 0) return 64 * i + std::countr_zero(words[i]);
    }
    return count;
  }

  constexpr Lanes& operator&=(const Lanes& other) {
    for (std::size_t i = 0; i < words.size(); ++i) words[i] &= other.words[i];
    return *this;
  }
  constexpr Lanes& operator|=(const Lanes& other) {
    for (std::size_t i = 0; i < words.size(); ++i) words[i] |= other.words[i];
    return *this;
  }
  constexpr Lanes& operator^=(const Lanes& other) {
    for (std::size_t i = 0; i < words.size(); ++i) words[i] ^= other.words[i];
    return *this;
  }
  constexpr Lanes operator&(const Lanes& other) const { return Lanes(*this) &= other; }
  constexpr Lanes operator|(const Lanes& other) const { return Lanes(*this) |= other; }
  constexpr Lanes operator^(const Lanes& other) const { return Lanes(*this) ^= other; }
  constexpr Lanes operator~() const { return *this ^ all(); }
  bool operator==(const Lanes&) const = default;
};

}  // namespace quadrat::internal
