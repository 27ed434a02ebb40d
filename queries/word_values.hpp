#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <span>
#include <vector>

#include "core/formula.hpp"

namespace quadrat::internal {

/// A bit-vector with a variable for each value that it can have.
struct ValuedWord {
  Word word;
  /// In rising order.
  std::vector<mpz_class> values;
  /// The variables are consecutive, and begin with this.
  Var first_indicator = 0;
};

/// The bit-vectors all of whose bits are among the variables, which are in rising order.
std::vector<Word> words_within(const Formula& formula, std::span<const Var> variables);

/// Adds projected indicators for each of the words that has at most so many values in the
/// solutions. The words must be projected, so the number of solutions stays the same.
std::vector<ValuedWord> add_value_indicators(Formula& formula, std::span<const Word> words,
                                             std::size_t most_values);

}  // namespace quadrat::internal
