#pragma once

#include <compare>
#include <cstdint>

namespace quadrat::internal {

/// Variables are numbered from 0; only DIMACS text numbers them from 1.
using Var = std::uint32_t;

/// A variable or its negation. Sorting puts the two literals of a variable side by side.
class Lit {
 public:
  constexpr Lit() = default;

  /// The literal that is true when `var` has `value`.
  static constexpr Lit of(Var var, bool value) { return Lit(2 * var + (value ? 0 : 1)); }
  static constexpr Lit positive(Var var) { return of(var, true); }
  static constexpr Lit negative(Var var) { return of(var, false); }
  static constexpr Lit from_index(std::uint32_t index) { return Lit(index); }
  static constexpr Lit from_dimacs(std::int64_t number) {
    return of(static_cast<Var>((number < 0 ? -number : number) - 1), number > 0);
  }

  constexpr Var var() const { return index_ / 2; }
  constexpr bool is_positive() const { return index_ % 2 == 0; }
  /// A position in a table with two entries for each variable.
  constexpr std::uint32_t index() const { return index_; }
  constexpr std::int64_t dimacs() const {
    const std::int64_t number = std::int64_t{var()} + 1;
    return is_positive() ? number : -number;
  }

  constexpr Lit operator~() const { return Lit(index_ ^ 1U); }
  /// The literal of another variable with this one's sign.
  constexpr Lit renamed(Var var) const { return of(var, is_positive()); }

  constexpr auto operator<=>(const Lit&) const = default;

 private:
  constexpr explicit Lit(std::uint32_t index) : index_(index) {}

  std::uint32_t index_ = 0;
};

}  // namespace quadrat::internal
