#pragma once

#include "circuit/circuit.hpp"
#include "core/formula.hpp"
#include "quadrat/results.hpp"

namespace quadrat::internal {

/// In a format of docs/formats.md. The circuit's variables are the formula's projected ones.
Compiled write_circuit(const Circuit& circuit, const Formula& formula, CircuitFormat format);

}  // namespace quadrat::internal
