#pragma once

// Any bytes are either refused in one clean line, or are a network that keeps the promises of
// core/formula.hpp and core/table.hpp.

#include <algorithm>
#include <numeric>
#include <set>
#include <string_view>

#include "formats/bytes/text_file.hpp"
#include "formats/formula_reader.hpp"
#include "quadrat/errors.hpp"
#include "require.hpp"

namespace quadrat::internal {

inline void require_sound_table(const Table& table, const Formula& formula) {
  std::size_t size = 1;
  for (const std::uint32_t place : table.scope) size *= formula.discrete_variables.at(place).size();
  require(size == table.entries->size());
  require(std::set(table.scope.begin(), table.scope.end()).size() == table.scope.size());
  const bool is_normalised = table.entries->is_normalised();
  const std::vector<mpq_class> row = table.entries->exact(
      0, is_normalised ? formula.discrete_variables[table.scope.back()].size() : size);
  for (const mpq_class& entry : row)
    require(formula.weights ? entry >= 0 : entry == 0 || entry == 1);
  require(!is_normalised || std::accumulate(row.begin(), row.end(), mpq_class()) == 1);
}

inline void require_sound_network(const Formula& formula) {
  Var next = 0;
  for (const DiscreteVariable& variable : formula.discrete_variables) {
    require(variable.first == next && variable.size() > 0);
    for (const std::string& value : variable.values) {
      const std::string& name = formula.names.at(next++);
      require(name == variable.name + '=' + value && printable(name) == name);
    }
  }
  require(next == formula.variable_count);
  for (const Table& table : formula.tables) require_sound_table(table, formula);
}

inline void fuzz_network(std::string_view bytes, FormulaFile (*read)(ByteSource&, Weighting)) {
  for (const Weighting weighting : {Weighting::keep, Weighting::drop}) {
    try {
      const FormulaFile file = read(*decoded(open_bytes(bytes, "f")), weighting);
      std::ranges::for_each(file.warnings, require_clean);
      require(file.formula.weights.has_value() == (weighting == Weighting::keep));
      require_sound_network(file.formula);
    } catch (const FileError& error) {
      require_clean(error.what());
    }
  }
}

}  // namespace quadrat::internal
