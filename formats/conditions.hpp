#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/names.hpp"

namespace quadrat::internal {

/// An assumption that compares a bit-vector with a number, as "len<4" does.
struct WordComparison {
  Word word;
  /// One of <, <=, >, >=, == and !=.
  std::string_view relation;
  std::string_view number;
};

/// It finds none unless the text begins with a bit-vector of the formula and a relation.
std::optional<WordComparison> find_comparison(std::string_view text, const NameIndex& names);

/// As in "-len=4", which could mean the opposite comparison or that of the negative number.
bool is_negated_comparison(std::string_view text, const NameIndex& names);

/// The literals to assume for some names, values and comparisons. A comparison that is no
/// conjunction of bits gets a new variable outside the projection, unless it has one from before.
/// Throws std::invalid_argument.
std::vector<Lit> add_conditions(const std::vector<std::string>& texts, Formula& formula);

/// Those that `add_conditions` has added, which are known by their names.
std::vector<Var> variables_of_comparisons(const Formula& formula);

}  // namespace quadrat::internal
