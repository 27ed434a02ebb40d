#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "sat/scan/lanes.hpp"

namespace quadrat::internal {

using Vector128 = std::uint64_t __attribute__((vector_size(16)));
using Vector256 = std::uint64_t __attribute__((vector_size(32)));
using Vector512 = std::uint64_t __attribute__((vector_size(64)));

/// Lanes held in vector registers. The operators are always inlined, so they compile to the
/// instructions of whichever function uses them.
template <class Vector>
class Registers {
 public:
  [[gnu::always_inline]] explicit Registers(const Lanes& lanes) {
    for (std::size_t i = 0; i < size; ++i) {
      std::memcpy(&parts_[i], &lanes.words[i * words_per_part], sizeof(Vector));
    }
  }
  [[gnu::always_inline]] explicit Registers(bool value) {
    for (Vector& part : parts_) part = Vector{} - (value ? 1 : 0);
  }

  [[gnu::always_inline]] void store(Lanes& lanes) const {
    for (std::size_t i = 0; i < size; ++i) {
      std::memcpy(&lanes.words[i * words_per_part], &parts_[i], sizeof(Vector));
    }
  }

  [[gnu::always_inline]] void operator&=(const Registers& other) {
    for (std::size_t i = 0; i < size; ++i) parts_[i] &= other.parts_[i];
  }
  [[gnu::always_inline]] void operator|=(const Registers& other) {
    for (std::size_t i = 0; i < size; ++i) parts_[i] |= other.parts_[i];
  }
  [[gnu::always_inline]] void operator^=(const Registers& other) {
    for (std::size_t i = 0; i < size; ++i) parts_[i] ^= other.parts_[i];
  }
  /// Clears the lanes that are set in `other`.
  [[gnu::always_inline]] void operator-=(const Registers& other) {
    for (std::size_t i = 0; i < size; ++i) parts_[i] &= ~other.parts_[i];
  }

  [[gnu::always_inline]] bool any() const {
    Vector merged = parts_[0];
    for (std::size_t i = 1; i < size; ++i) merged |= parts_[i];
    return any_bit(merged);
  }

 private:
  static constexpr std::size_t size = sizeof(Lanes) / sizeof(Vector);
  static constexpr std::size_t words_per_part = sizeof(Vector) / sizeof(std::uint64_t);

  [[gnu::always_inline]] static bool any_bit(const Vector128& v) { return (v[0] | v[1]) != 0; }
  [[gnu::always_inline]] static bool any_bit(const Vector256& v) {
    return any_bit(Vector128{v[0], v[1]} | Vector128{v[2], v[3]});
  }
  [[gnu::always_inline]] static bool any_bit(const Vector512& v) {
    return any_bit(Vector256{v[0], v[1], v[2], v[3]} | Vector256{v[4], v[5], v[6], v[7]});
  }

  Vector parts_[size];  // NOLINT(*-avoid-c-arrays): std::array would drop the vector attribute
};

#ifdef __x86_64__
template <class Kernel>
[[gnu::target("avx512f"), gnu::flatten]] void run_with_avx512(Kernel& kernel) {
  kernel.template operator()<Registers<Vector512>>();
}

template <class Kernel>
[[gnu::target("avx2"), gnu::flatten]] void run_with_avx2(Kernel& kernel) {
  kernel.template operator()<Registers<Vector256>>();
}
#endif

/// Runs `kernel<Registers<...>>()`, with all that it calls compiled for `width`.
template <class Kernel>
void run_at([[maybe_unused]] VectorWidth width, Kernel kernel) {
#ifdef __x86_64__
  if (width == VectorWidth::avx512) return run_with_avx512(kernel);
  if (width == VectorWidth::avx2) return run_with_avx2(kernel);
#endif
  kernel.template operator()<Registers<Vector128>>();
}

}  // namespace quadrat::internal
