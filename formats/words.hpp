#pragma once

#include <gmpxx.h>

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/formula.hpp"

// The samples of an SMT-LIB formula, as values of its words.

namespace quadrat::internal {

/// A word, and where its bits begin in a sample.
struct Field {
  Word word;
  std::size_t place = 0;
};

/// Finds the words in samples of these variables. A bit that comes without all of its word is a
/// Bool of its own, and a variable that is in no word is left out.
std::vector<Field> fields_of(const Formula& formula, std::span<const Var> columns);

mpz_class value_of(const Field& field, std::span<const int> sample);

/// Reads 10, #x0a, #b1010 or (_ bv10 8), and for a Bool also true or false. None if it is something
/// else, or does not fit the word.
std::optional<mpz_class> parse_value(const Word& word, std::string_view text);
/// Adds the literals that give the word that value. Throws std::invalid_argument.
void append_value(std::vector<Lit>& literals, const Word& word, std::string_view text);

/// Reads 10, -3, 0x0a or 0b1010.
std::optional<mpz_class> parse_typed_number(std::string_view text);
/// Does the same as `append_value`, but takes such a number too. A negative one stands for its
/// two's complement.
void append_typed_value(std::vector<Lit>& literals, const Word& word, std::string_view text);

}  // namespace quadrat::internal
