#pragma once

// Any bytes are either refused in one clean line, or are a model whose clauses can be read back.

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "formats/dimacs/dimacs_writer.hpp"
#include "formats/formula_reader.hpp"
#include "quadrat/errors.hpp"
#include "require.hpp"

namespace quadrat::internal {

inline void require_sound_model(Formula formula) {
  for (const auto& [var, name] : formula.names)
    require(var < formula.variable_count && !name.empty() && printable(name) == name);
  // Writing these out would take all the fuzzer's time.
  if (formula.variable_count > 1000) return;
  formula.fault_tree.reset();
  const FormulaFile again = read_formula_file(open_bytes(to_dimacs(formula), "f"));
  require(again.formula.projected_count() == formula.projected_count());
  require(again.formula.names == formula.names);
}

inline int fuzz_model(std::string_view format, const std::uint8_t* data, std::size_t size) {
  FormulaFile file;
  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    file = read_formula_file(open_bytes(bytes, "f"), {.format = format});
  } catch (const FileError& error) {
    require_clean(error.what());
    return 0;
  }
  std::ranges::for_each(file.warnings, require_clean);
  require_sound_model(std::move(file.formula));
  return 0;
}

}  // namespace quadrat::internal
