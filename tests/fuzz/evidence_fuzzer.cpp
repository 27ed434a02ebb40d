// Any bytes are either refused in one clean line, or give some variables one value each.

#include <cstdint>
#include <set>
#include <string_view>

#include "formats/formula_reader.hpp"
#include "formats/networks/discrete_values.hpp"
#include "formats/uai/evidence_reader.hpp"
#include "quadrat/errors.hpp"
#include "require.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace quadrat::internal;
  static const Formula formula = read_formula_file(open_bytes("MARKOV 3 2 3 1 0", "net")).formula;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    std::set<const DiscreteVariable*> observed{nullptr};
    for (const Lit lit : read_evidence(open_bytes(bytes, "f"), formula))
      require(lit.is_positive() && observed.insert(owner_of(formula, lit.var())).second);
  } catch (const quadrat::FileError& error) {
    require_clean(error.what());
  }
  return 0;
}
