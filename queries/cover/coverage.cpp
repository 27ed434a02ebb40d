#include "queries/cover/coverage.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/cancellation.hpp"
#include "queries/cover/bit_matrix.hpp"

namespace quadrat::internal {
namespace {

/// Numbers the values of all parameters in turn, and knows which solutions have each.
class ValueRows {
 public:
  ValueRows(std::span<const Bits> solutions, std::span<const Parameter> parameters)
      : rows_with_(0, 0) {
    for (const Parameter& parameter : parameters)
      first_of_parameter_.insert(first_of_parameter_.end(), parameter.size(),
                                 first_of_parameter_.size());
    rows_with_ = BitMatrix(size(), solutions.size());
    for (std::size_t row = 0; row < solutions.size(); ++row) {
      throw_if_cancelled();
      for (std::size_t value = 0; const Parameter& parameter : parameters) {
        for (const Lit lit : parameter)
          rows_with_.put(value++, row, is_true_in(solutions[row], lit));
      }
    }
  }

  std::size_t size() const { return first_of_parameter_.size(); }
  std::vector<BitMatrix::Word> all_rows() const {
    return std::vector(rows_with_.width(), ~BitMatrix::Word{0});
  }

  /// Counts the ways to add so many of the values below `end` to a tuple that is in these `rows`.
  std::uint64_t count_extensions(Words rows, std::size_t end, std::size_t missing) const {
    throw_if_cancelled();
    if (missing == 0) return 1;
    std::uint64_t count = 0;
    std::vector<BitMatrix::Word> fewer_rows;
    for (std::size_t value = 0; value < end; ++value) {
      if (!intersects(rows, rows_with_[value])) continue;
      if (missing == 1) {
        ++count;
      } else {
        intersect(fewer_rows, rows, rows_with_[value]);
        count += count_extensions(fewer_rows, first_of_parameter_[value], missing - 1);
      }
    }
    return count;
  }

  /// The rows that hold a random tuple. There must be so many parameters, and at least one.
  std::vector<BitMatrix::Word> rows_of_random_tuple(std::size_t strength,
                                                    RandomStream& random) const {
    std::vector<BitMatrix::Word> rows = all_rows();
    for (std::vector<std::size_t> used; used.size() < strength;) {
      const std::size_t value = random.below(size());
      if (std::ranges::count(used, first_of_parameter_[value]) > 0) continue;
      used.push_back(first_of_parameter_[value]);
      intersect(rows, rows, rows_with_[value]);
    }
    return rows;
  }

 private:
  /// By value: the first value of its parameter.
  std::vector<std::size_t> first_of_parameter_;
  BitMatrix rows_with_;
};

void for_each_row_in(Words rows, auto visit) {
  for (std::size_t word = 0; word < rows.size(); ++word) {
    for (BitMatrix::Word rest = rows[word]; rest != 0; rest &= rest - 1)
      visit(64 * word + std::countr_zero(rest));
  }
}

}  // namespace

std::vector<Parameter> parameters_of(const Formula& formula, std::span<const ValuedWord> valued) {
  std::vector<Parameter> parameters;
  Bits is_left = ~Bits(formula.projected_count());
  const auto add_indicators = [&](Var first, std::size_t count) {
    Parameter& values = parameters.emplace_back();
    for (Var place = formula.place_of(first); values.size() < count; is_left.reset(place++))
      values.push_back(Lit::positive(place));
  };
  for (const DiscreteVariable& variable : formula.discrete_variables) {
    if (formula.place_of(variable.end()) - formula.place_of(variable.first) == variable.size())
      add_indicators(variable.first, variable.size());
  }
  for (const ValuedWord& each : valued) {
    add_indicators(each.first_indicator, each.values.size());
    is_left.reset(formula.place_of(each.word.first), each.word.width);
  }
  for_each_set_bit(is_left, [&](std::size_t place) {
    const Lit lit = Lit::positive(static_cast<Var>(place));
    parameters.push_back({lit, ~lit});
  });
  return parameters;
}

std::uint64_t count_tuples(std::span<const Bits> solutions, std::span<const Parameter> parameters,
                           unsigned strength) {
  if (solutions.empty()) return 0;
  const ValueRows values(solutions, parameters);
  return values.count_extensions(values.all_rows(), values.size(),
                                 std::min<std::size_t>(strength, parameters.size()));
}

std::vector<Bits> most_covering(std::vector<Bits> solutions, std::size_t kept, std::size_t wanted,
                                std::span<const Parameter> parameters, unsigned strength,
                                RandomStream& random) {
  if (solutions.size() <= wanted) return solutions;
  const ValueRows values(solutions, parameters);
  const std::size_t sample_size =
      parameters.empty() ? 0 : std::min<std::size_t>(200'000, 1'000'000'000 / solutions.size());
  std::vector<std::vector<BitMatrix::Word>> missing;
  std::vector<std::int64_t> gains(solutions.size());
  while (missing.size() < sample_size) {
    throw_if_cancelled();
    missing.push_back(
        values.rows_of_random_tuple(std::min<std::size_t>(strength, parameters.size()), random));
    for_each_row_in(missing.back(), [&](std::size_t row) { ++gains[row]; });
  }
  std::vector<Bits> chosen;
  while (chosen.size() < wanted) {
    throw_if_cancelled();
    const std::size_t best =
        chosen.size() < kept ? chosen.size() : std::ranges::max_element(gains) - gains.begin();
    std::erase_if(missing, [&](Words rows) {
      const bool is_covered = (rows[best / 64] >> best % 64 & 1U) != 0;
      if (is_covered) for_each_row_in(rows, [&](std::size_t row) { --gains[row]; });
      return is_covered;
    });
    gains[best] = -1;
    chosen.push_back(std::move(solutions[best]));
  }
  return chosen;
}

}  // namespace quadrat::internal
