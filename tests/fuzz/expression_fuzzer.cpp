#include <stdexcept>

#include "formats/expressions/expression_gates.hpp"
#include "model_checks.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace quadrat::internal;
  for (const char* model :
       {"features\n r\n  or\n   a {v 2}\n   b {v -3}\n   c {v 'x'}",
        "(declare-const a (_ BitVec 3)) (declare-const b Bool)", "MARKOV 2 2 3 0"}) {
    Formula formula = read_formula_file(open_bytes(model, "f")).formula;
    try {
      require_expression({reinterpret_cast<const char*>(data), size}, formula);
    } catch (const std::invalid_argument& error) {
      require(printable(error.what()) == error.what());
    }
    formula.discrete_variables.clear();
    require_sound_model(std::move(formula));
  }
  return 0;
}
