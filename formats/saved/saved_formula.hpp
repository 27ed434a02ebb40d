#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "formats/circuits/nnf.hpp"
#include "formats/formula_reader.hpp"

// All of a formula as JSON: "Saved formulas" in docs/formats.md. Users store it, so a later version
// may add members, but must read these as they are.

namespace quadrat::internal {

inline constexpr int saved_format_version = 1;

/// With a `circuit` of its solutions under the assumptions, unless that is null.
std::string saved_text(const Formula& formula, const Circuit* circuit = nullptr,
                       std::span<const Lit> assumptions = {});
/// The model to keep beside the text of its circuit.
std::string model_text(const Formula& formula, std::string_view circuit_text);

bool is_saved_formula(std::string_view start);

// These throw FileError.
FormulaFile read_saved_formula(ByteSource& source, const ReadRequest& request);
FormulaFile read_model_of_circuit(ByteSource& source, Weighting weighting, const Nnf& circuit,
                                  std::uint32_t checksum);

}  // namespace quadrat::internal
