#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/formula.hpp"

namespace quadrat::internal {

/// Whatever is not UTF-8 is taken as Windows-1252.
std::string as_utf8(std::string_view bytes);
/// Makes any bytes a name: they become UTF-8, and control characters are spelt out.
std::string clean_name(std::string_view bytes);
/// The text of a constraint as one clean line, which is cut short if it is very long.
std::string excerpt(std::string_view text);
inline constexpr std::size_t longest_excerpt = 1000;

/// Finds a formula's variables by their names, and the reverse. The formula must outlive it.
class NameIndex {
 public:
  explicit NameIndex(const Formula& formula);

  /// The one with just this clean name.
  std::optional<Var> variable(std::string_view name) const;
  /// Reads "USB", "-USB" or "-\"A name\"". It finds no name that is unknown or shared.
  std::optional<Lit> find(std::string_view word) const;
  /// Does the same, but throws std::invalid_argument if it finds none.
  Lit literal(std::string_view word) const;
  /// Says why a name is not found, with the nearest one if one is near.
  std::string fault_of(std::string_view name) const;

  /// A word of an SMT-LIB formula, the indicators of a discrete variable, or else a variable as a
  /// word of one bit.
  std::optional<Word> find_word(std::string_view name) const;
  /// The discrete variable that such a word stands for, or null.
  const DiscreteVariable* as_discrete(const Word& word) const;
  /// This is like `literal`, but "x=5" gives all bits of the word x.
  std::vector<Lit> literals(std::string_view word) const;

  /// It is empty if the variable has none that is its own alone.
  std::string_view name(Var var) const;
  /// That name, in quotes if a line of samples needs them, or else the variable's number.
  std::string word(Var var) const;

 private:
  /// Cuts "smoke = yes" into a discrete variable and what follows its sign, if it begins with one.
  std::pair<const DiscreteVariable*, std::string> split_at_value(std::string_view text) const;
  std::string_view nearest(std::string_view name) const;

  const Formula& formula_;
  /// A name that is shared has no variable.
  std::unordered_map<std::string_view, std::optional<Var>> variables_;
  std::unordered_map<std::string_view, const Word*> words_;
  std::unordered_map<std::string_view, const DiscreteVariable*> discrete_;
};

}  // namespace quadrat::internal
