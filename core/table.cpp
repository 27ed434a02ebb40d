#include "core/table.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <span>

#include "core/as_long.hpp"

namespace quadrat::internal {
namespace {

mpq_class shortest_decimal(double number) {
  if (number == 0 || number == 1) return number;
  std::array<char, 32> text{};
  const char* const end =
      std::to_chars(text.begin(), text.end(), std::abs(number), std::chars_format::scientific).ptr;
  std::uint64_t digits = 0;
  int exponent = 1;
  const char* next = text.data();
  for (; *next != 'e'; ++next) {
    if (*next == '.') continue;
    digits = 10 * digits + (*next - '0');
    --exponent;
  }
  int written = 0;
  std::from_chars(next + 2, end, written);
  exponent += next[1] == '-' ? -written : written;

  mpq_class decimal(as_long(digits));
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, std::abs(exponent));
  (exponent < 0 ? decimal.get_den() : decimal.get_num()) *= power;
  decimal.canonicalize();
  if (number < 0) decimal = -decimal;
  return decimal;
}

}  // namespace

void TableEntries::set(std::size_t index, double number) {
  // A subnormal double can be far from its decimal.
  if (std::fpclassify(number) == FP_SUBNORMAL) return set(index, shortest_decimal(number));
  decimals_[index] = number;
}

void TableEntries::set(std::size_t index, const mpq_class& number) {
  if (number == 0 || number == 1) return set(index, number.get_d());
  fractions_.insert_or_assign(index, number);
  decimals_[index] = std::numeric_limits<double>::quiet_NaN();
}

void TableEntries::normalise_rows(std::size_t row_length) {
  row_length_ = row_length;
  std::vector<WideFloat> terms;
  for (std::size_t first = 0; first < size(); first += row_length) {
    terms.clear();
    for (std::size_t index = first; index < first + row_length; ++index) {
      if (!is_zero(index)) terms.push_back(stored_magnitude(index));
    }
    row_sums_.push_back(sum_in_pairs(terms));
  }
}

WideFloat TableEntries::stored_magnitude(std::size_t index) const {
  const double decimal = decimals_[index];
  return std::isnan(decimal) ? WideFloat::of(fractions_.at(index)) : WideFloat::of(decimal);
}

mpq_class TableEntries::stored(std::size_t index) const {
  return std::isnan(decimals_[index]) ? fractions_.at(index) : shortest_decimal(decimals_[index]);
}

WideFloat TableEntries::magnitude(std::size_t index) const {
  if (is_zero(index)) return {};
  const WideFloat entry = stored_magnitude(index);
  return is_normalised() ? entry / row_sums_[index / row_length_] : entry;
}

mpq_class TableEntries::exact(std::size_t index) const { return exact(index, 1).front(); }

std::vector<mpq_class> TableEntries::exact(std::size_t first, std::size_t count) const {
  std::vector<mpq_class> entries;
  entries.reserve(count);
  mpq_class row_sum = 1;
  for (std::size_t index = first; index < first + count; ++index) {
    if (is_normalised() && (index == first || index % row_length_ == 0)) {
      row_sum = 0;
      for (std::size_t column = 0; column < row_length_; ++column) {
        const std::size_t other = index - index % row_length_ + column;
        if (!is_zero(other)) row_sum += stored(other);
      }
    }
    entries.push_back(stored(index));
    if (row_sum != 1) entries.back() /= row_sum;
  }
  return entries;
}

TableEntries TableEntries::unweighted() const {
  TableEntries possible(size());
  for (std::size_t index = 0; index < size(); ++index)
    possible.set(index, is_zero(index) ? 0 : 1.0);
  return possible;
}

}  // namespace quadrat::internal
