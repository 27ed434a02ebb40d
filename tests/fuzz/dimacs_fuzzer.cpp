// Any bytes are either refused in one clean line, or are a formula that can be written and read
// back.

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "formats/bytes/text_file.hpp"
#include "formats/dimacs/dimacs_reader.hpp"
#include "formats/dimacs/dimacs_writer.hpp"
#include "quadrat/errors.hpp"
#include "require.hpp"

namespace quadrat::internal {
namespace {

FormulaFile read(std::string_view bytes) {
  return read_dimacs(*decoded(open_bytes(bytes, "f")), Weighting::keep);
}

void require_sound(const Formula& formula) {
  const auto is_declared = [&](Lit lit) { return lit.var() < formula.variable_count; };
  require(std::ranges::all_of(formula.clauses.literals(), is_declared));
  require(std::ranges::all_of(formula.xors.literals(), is_declared));
  // Writing these out would take all the fuzzer's time.
  if (!formula.multiplier.get_num().fits_slong_p() ||
      (formula.weights && formula.variable_count > 20))
    return;
  const std::string text = to_dimacs(formula);
  const FormulaFile again = read(text);
  // Gates, and weights that are left unsaid, are spelt out in the second file.
  require(formula.weights || formula.gates.gate_count() > 1 ? to_dimacs(again.formula) == text
                                                            : again.formula == formula);
}

void fuzz(std::string_view bytes) {
  FormulaFile file;
  try {
    file = read(bytes);
  } catch (const FileError& error) {
    return require_clean(error.what());
  }
  std::ranges::for_each(file.warnings, require_clean);
  require_sound(file.formula);
}

}  // namespace
}  // namespace quadrat::internal

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  quadrat::internal::fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}
