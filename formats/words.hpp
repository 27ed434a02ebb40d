#pragma once

#include <gmpxx.h>

#include <span>
#include <string>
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

/// For samples of these variables. A bit that comes without all of its word is a Bool of its own,
/// and a variable that is in no word is left out.
std::vector<Field> fields_of(const Formula& formula, std::span<const Var> columns);

mpz_class value_of(const Field& field, std::span<const int> sample);

// Each ends its line, but for that of JSON.
/// ((x #x0a) (p true))
void append_smt_values(std::string& text, std::span<const Field> fields,
                       std::span<const int> sample);
/// 10,1
void append_table_values(std::string& text, std::span<const Field> fields,
                         std::span<const int> sample);
/// {"x": 10, "p": true}, with a string for a word that a double cannot hold.
void append_json_values(std::string& text, std::span<const Field> fields,
                        std::span<const int> sample);

/// The literals that give a word a value written in one of those ways. Throws
/// std::invalid_argument.
std::vector<Lit> literals_of_value(const Word& word, std::string_view value);

}  // namespace quadrat::internal
