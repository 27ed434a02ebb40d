#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

// One number for each of several weight vectors. The compiler vectorises the loops. Both kinds
// round alike, so they give the same results wherever doubles neither overflow nor underflow.

namespace quadrat::internal {

inline constexpr std::size_t batch_lanes = 8;

/// A number as `std::frexp` splits it.
struct SplitDouble {
  double mantissa = 0;
  std::int64_t exponent = 0;

  static SplitDouble of(double number, std::int64_t further_exponent = 0) {
    int exponent = 0;
    const double mantissa = std::frexp(number, &exponent);
    return {mantissa, exponent + further_exponent};
  }
  double to_double() const {
    return std::ldexp(mantissa, static_cast<int>(std::clamp<std::int64_t>(exponent, -3000, 3000)));
  }
};

struct alignas(64) DoubleLanes {
  std::array<double, batch_lanes> values{};

  void set(std::size_t lane, double number) { values[lane] = number; }
  void set(std::size_t lane, SplitDouble number) { values[lane] = number.to_double(); }
  SplitDouble split(std::size_t lane) const { return SplitDouble::of(values[lane]); }

  friend DoubleLanes operator*(const DoubleLanes& a, const DoubleLanes& b) {
    DoubleLanes result;
    for (std::size_t i = 0; i < batch_lanes; ++i) result.values[i] = a.values[i] * b.values[i];
    return result;
  }
  friend DoubleLanes operator+(const DoubleLanes& a, const DoubleLanes& b) {
    DoubleLanes result;
    for (std::size_t i = 0; i < batch_lanes; ++i) result.values[i] = a.values[i] + b.values[i];
    return result;
  }
  /// Where `b` is 0 it gives NaN.
  friend DoubleLanes ratios(const DoubleLanes& a, const DoubleLanes& b) {
    DoubleLanes result;
    for (std::size_t i = 0; i < batch_lanes; ++i)
      result.values[i] = a.values[i] / (b.values[i] > 0 ? b.values[i] : NAN);
    return result;
  }
};

/// Doubles that are not negative, each with an exponent of its own. A mantissa is 0, or from 1/2 to
/// below 1.
struct ScaledLanes {
  /// So that 0 is the lesser term of any sum.
  static constexpr std::int64_t exponent_of_zero = -(std::int64_t{1} << 60U);

  DoubleLanes mantissas;
  alignas(64) std::array<std::int64_t, batch_lanes> exponents = [] {
    std::array<std::int64_t, batch_lanes> all{};
    all.fill(exponent_of_zero);
    return all;
  }();

  void set(std::size_t lane, double number) { set(lane, SplitDouble::of(number)); }
  void set(std::size_t lane, SplitDouble number) {
    set_normal(lane, number.mantissa, number.exponent);
  }
  SplitDouble split(std::size_t lane) const { return {mantissas.values[lane], exponents[lane]}; }

  friend ScaledLanes operator*(const ScaledLanes& a, const ScaledLanes& b) {
    ScaledLanes result;
    for (std::size_t i = 0; i < batch_lanes; ++i)
      result.set_normal(i, a.mantissas.values[i] * b.mantissas.values[i],
                        a.exponents[i] + b.exponents[i]);
    return result;
  }
  friend ScaledLanes operator+(const ScaledLanes& a, const ScaledLanes& b) {
    ScaledLanes result;
    for (std::size_t i = 0; i < batch_lanes; ++i) {
      const std::int64_t top = a.exponents[i] > b.exponents[i] ? a.exponents[i] : b.exponents[i];
      result.set_normal(i,
                        a.mantissas.values[i] * power_of(a.exponents[i] - top) +
                            b.mantissas.values[i] * power_of(b.exponents[i] - top),
                        top);
    }
    return result;
  }
  friend DoubleLanes ratios(const ScaledLanes& a, const ScaledLanes& b) {
    DoubleLanes result = ratios(a.mantissas, b.mantissas);
    for (std::size_t i = 0; i < batch_lanes; ++i)
      result.values[i] = SplitDouble{result.values[i], a.exponents[i] - b.exponents[i]}.to_double();
    return result;
  }

 private:
  static constexpr unsigned fraction_bits = 52;
  static constexpr std::uint64_t biased_half = 1022;

  /// 2 to an exponent of at most 0. Far below the last bit of a sum, any small number will do.
  static double power_of(std::int64_t exponent) {
    constexpr std::int64_t least = -200;
    return std::bit_cast<double>(((exponent > least ? exponent : least) + 1023) << fraction_bits);
  }

  /// The number is 0 or a normal double.
  void set_normal(std::size_t lane, double number, std::int64_t exponent) {
    const auto bits = std::bit_cast<std::uint64_t>(number);
    const std::uint64_t excess = (bits >> fraction_bits) - biased_half;
    const bool is_zero = bits << 1U == 0;
    mantissas.values[lane] = std::bit_cast<double>(is_zero ? 0 : bits - (excess << fraction_bits));
    exponents[lane] = is_zero ? exponent_of_zero : exponent + static_cast<std::int64_t>(excess);
  }
};

}  // namespace quadrat::internal
