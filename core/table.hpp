#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/literal.hpp"
#include "core/wide_float.hpp"

namespace quadrat::internal {

/// For all tables of a formula together. The first keeps a rounded count within its promised error,
/// and the second lets 32 bits index any entry.
inline constexpr std::size_t max_table_count = 2'000'000;
inline constexpr std::size_t max_table_entries = 100'000'000;

/// A variable with several named values. Each value has a Boolean variable, its *indicator*, and
/// exactly one of those is true.
struct DiscreteVariable {
  std::string name;
  /// There is at least one.
  std::vector<std::string> values;
  /// The indicators are consecutive, and begin with this.
  Var first = 0;

  Var size() const { return static_cast<Var>(values.size()); }
  Var end() const { return first + size(); }
  bool operator==(const DiscreteVariable&) const = default;
};

/// Exact fractions in 8 bytes each, as long as they are short decimals. A double stands for the
/// shortest decimal that rounds to it, so 0.1 is a tenth.
class TableEntries {
 public:
  /// The relative error of `magnitude`: "Tables in floats" in docs/guarantees.md.
  static constexpr double most_error = 0x1.8p-52;

  /// All are 0.
  explicit TableEntries(std::size_t size = 0) : decimals_(size) {}

  /// The number must be finite.
  void set(std::size_t index, double number);
  void set(std::size_t index, const mpq_class& number);
  /// From now on each entry is divided by the sum of its row, which must be above 0. No entry may
  /// be negative, or be set afterwards.
  void normalise_rows(std::size_t row_length);

  std::size_t size() const { return decimals_.size(); }
  bool is_normalised() const { return row_length_ > 0; }
  bool is_zero(std::size_t index) const { return decimals_[index] == 0; }
  WideFloat magnitude(std::size_t index) const;
  mpq_class exact(std::size_t index) const;
  /// Quicker than one by one.
  std::vector<mpq_class> exact(std::size_t first, std::size_t count) const;
  /// As it was set, before the rows were normalised. The double is NaN if it was set as a fraction.
  mpq_class stored(std::size_t index) const;
  double stored_decimal(std::size_t index) const { return decimals_[index]; }
  /// Has 1 wherever this has no 0.
  TableEntries unweighted() const;

  void serialize(auto& archive) { archive(decimals_, fractions_, row_length_, row_sums_); }

 private:
  WideFloat stored_magnitude(std::size_t index) const;

  /// NaN stands for an entry of `fractions_`.
  std::vector<double> decimals_;
  std::map<std::size_t, mpq_class> fractions_;
  std::size_t row_length_ = 0;
  std::vector<WideFloat> row_sums_;
};

/// A factor of each solution's weight. An entry of 0 rules its values out, as a clause would, and
/// none is negative. If its entries are normalised, it gives the chances of its last variable.
struct Table {
  /// Places among the formula's discrete variables, none twice. The last changes fastest.
  std::vector<std::uint32_t> scope;
  std::shared_ptr<const TableEntries> entries;

  bool operator==(const Table&) const = default;
};

}  // namespace quadrat::internal
