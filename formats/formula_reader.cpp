#include "formats/formula_reader.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "formats/bif/bif_reader.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/dimacs/dimacs_reader.hpp"
#include "formats/networks/other_formats.hpp"
#include "formats/smt/smt_reader.hpp"
#include "formats/uai/uai_reader.hpp"

namespace quadrat::internal {
namespace {

struct FormulaFormat {
  /// It is given the first 64 KiB of the unpacked and decoded file.
  bool (*recognises)(std::string_view start);
  FormulaFile (*read)(ByteSource& source, Weighting weighting);
};

/// The first format that recognises a file reads it. DIMACS needs no header, so it comes last.
constexpr std::array formula_formats{
    FormulaFormat{[](std::string_view start) { return opens_with(start, "(;"); }, read_smt_lib},
    FormulaFormat{is_bif, read_bif},
    FormulaFormat{is_uai, read_uai},
    FormulaFormat{is_other_network, refuse_other_network},
    FormulaFormat{[](std::string_view) { return true; }, read_dimacs},
};

}  // namespace

FormulaFile read_formula_file(std::unique_ptr<ByteSource> source, Weighting weighting) {
  source = decoded(std::move(source));
  const auto fits = [&](const FormulaFormat& format) { return format.recognises(source->peek()); };
  return std::ranges::find_if(formula_formats, fits)->read(*source, weighting);
}

}  // namespace quadrat::internal
