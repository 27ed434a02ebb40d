#pragma once

#include <memory>
#include <vector>

#include "core/formula.hpp"
#include "formats/bytes/byte_source.hpp"

namespace quadrat::internal {

/// Reads "N VARIABLE VALUE ...", which numbers the formula's discrete variables and their values
/// from 0, and gives the indicators that are true. Throws FileError.
std::vector<Lit> read_evidence(std::unique_ptr<ByteSource> source, const Formula& formula);

}  // namespace quadrat::internal
