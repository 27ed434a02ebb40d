#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/formula.hpp"

namespace quadrat::internal {

/// For all discrete variables of a formula together. Each value takes memory for its name, even if
/// a file only says how many there are.
inline constexpr std::size_t max_value_count = 4'000'000;
inline constexpr std::size_t max_value_name_bytes = 200'000'000;

/// How far from 1 a row of a conditional probability table may sum, with room for rounding.
inline constexpr double row_sum_tolerance = 0.01 + 1e-9;

/// Adds discrete variables and tables to one formula, within the limits. Its functions throw
/// std::invalid_argument, and then have changed nothing.
class TableBuilder {
 public:
  /// All later calls must be given this formula, or a copy of it.
  explicit TableBuilder(const Formula& formula);

  /// Its place among the discrete variables.
  std::optional<std::uint32_t> find(const std::string& name) const;

  /// Refuses so many further values, before their names are made.
  void require_room_for_values(std::uint64_t count) const;
  /// The names must be clean. Returns its place.
  std::uint32_t add_variable(Formula& formula, std::string name, std::vector<std::string> values);

  /// The number of entries of a further table, which is refused before it is allocated.
  std::size_t checked_size(const Formula& formula, std::span<const std::uint32_t> scope) const;
  /// Its size must have been checked.
  void add_table(Formula& formula, std::vector<std::uint32_t> scope, TableEntries entries);

 private:
  std::unordered_map<std::string, std::uint32_t> places_;
  std::size_t values_ = 0;
  std::size_t name_bytes_ = 0;
  std::size_t entries_ = 0;
};

/// Names a row of a conditional table, as in "the row of 'lung' for smoke=yes, age=old".
std::string row_text(const Formula& formula, std::span<const std::uint32_t> scope, std::size_t row);

}  // namespace quadrat::internal
