#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "core/formula.hpp"
#include "formats/bytes/byte_source.hpp"

namespace quadrat::internal {

/// A sample as a file has it: the line that it stands on, and its literals in rising order.
using SampleLineSink = std::function<void(std::size_t line, std::span<const int> literals)>;

/// Whether a sample may lack a projected variable.
enum class Gaps { refused, allowed };

/// Reads samples of `formula` in the forms listed in docs/formats.md. Returns a warning, if it has
/// one. Throws FileError.
std::optional<std::string> read_samples(std::unique_ptr<ByteSource> source, const Formula& formula,
                                        const SampleLineSink& sink, Gaps gaps = Gaps::refused);

}  // namespace quadrat::internal
