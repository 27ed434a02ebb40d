#pragma once

#include <memory>
#include <span>

#include "circuit/circuit.hpp"
#include "core/formula.hpp"

namespace quadrat::internal {

/// Adds the gate that allows both values.
Circuit::Node add_free_variable(Circuit& circuit, Var var);

/// A circuit of the solutions that have no `excluded` literal. Variable v becomes `places[v]`, and
/// all others up to `variable_count` are free.
Circuit rewritten(const Circuit& circuit, std::span<const Lit> excluded,
                  std::span<const Var> places, Var variable_count);

/// The circuit that has come with the formula, over the places in its projection. It is null if
/// there is none, or if the formula has changed in a way that the circuit cannot follow.
std::shared_ptr<const Circuit> given_circuit(const Formula& formula);

}  // namespace quadrat::internal
