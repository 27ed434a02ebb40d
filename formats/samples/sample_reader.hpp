#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/formula.hpp"
#include "formats/bytes/byte_source.hpp"

namespace quadrat::internal {

/// A sample as a file has it: the line that it stands on, and its literals in rising order.
using SampleLineSink = std::function<void(std::size_t line, std::span<const int> literals)>;

/// How far the samples may be from the formula, as they are if that has changed since.
enum class Mismatch {
  none,
  /// A sample may lack a projected variable.
  gaps,
  /// And a table may have columns that name no variable, which get a warning.
  gaps_and_columns,
};

/// Reads samples of `formula` in the forms listed in docs/formats.md. Returns its warnings. Throws
/// FileError.
std::vector<std::string> read_samples(std::unique_ptr<ByteSource> source, const Formula& formula,
                                      const SampleLineSink& sink,
                                      Mismatch allowed = Mismatch::none);

}  // namespace quadrat::internal
