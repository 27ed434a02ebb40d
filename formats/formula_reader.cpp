#include "formats/formula_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "formats/aiger/aiger_reader.hpp"
#include "formats/bif/bif_reader.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/circuits/circuit_reader.hpp"
#include "formats/dimacs/dimacs_reader.hpp"
#include "formats/fault_trees/open_psa_reader.hpp"
#include "formats/features/feature_readers.hpp"
#include "formats/opb/opb_reader.hpp"
#include "formats/other_formats.hpp"
#include "formats/printable.hpp"
#include "formats/saved/saved_formula.hpp"
#include "formats/smt/smt_reader.hpp"
#include "formats/uai/uai_reader.hpp"

namespace quadrat::internal {
namespace {

struct FormulaFormat {
  std::string_view name;
  /// It is given the first 64 KiB of the unpacked and decoded file.
  bool (*recognises)(std::string_view start);
  FormulaFile (*read)(ByteSource& source, const ReadRequest& request);
};

template <FormulaFile (*Read)(ByteSource&, Weighting)>
FormulaFile with_weighting(ByteSource& source, const ReadRequest& request) {
  return Read(source, request.weighting);
}

bool is_smt_lib(std::string_view start) { return opens_with(start, "(;"); }
bool is_any_but_xml(std::string_view start) { return !opens_with(start, "<"); }

/// The first format that recognises a file reads it. DIMACS needs no header, so it takes the rest,
/// and its reader knows DNF by the header.
constexpr auto formula_formats = std::to_array<FormulaFormat>({
    {"smt-lib", is_smt_lib, with_weighting<read_smt_lib>},
    {"bif", is_bif, with_weighting<read_bif>},
    {"uai", is_uai, with_weighting<read_uai>},
    {"uvl", is_uvl, read_uvl},
    {"featureide", is_featureide, read_featureide},
    {"sxfm", is_sxfm, read_sxfm},
    {"open-psa", is_open_psa, read_open_psa},
    {"aiger", is_aiger, read_aiger},
    {"nnf", is_circuit, read_circuit},
    {"saved", is_saved_formula, read_saved_formula},
    {"opb", is_opb, read_opb},
    {"dimacs", is_any_but_xml, with_weighting<read_dimacs>},
    {"dnf", is_any_but_xml, with_weighting<read_dnf>},
});

const FormulaFormat& format_named(std::string_view name) {
  const auto* const found = std::ranges::find(formula_formats, name, &FormulaFormat::name);
  if (found != formula_formats.end()) return *found;
  throw std::invalid_argument(fmt::format("the format must be one of {}, not {}",
                                          fmt::join(format_names(), ", "), quote(name)));
}

const FormulaFormat& format_of(ByteSource& source) {
  if (const auto advice = advice_on_other_format(source.peek())) source.fail(*advice);
  const auto fits = [&](const FormulaFormat& format) { return format.recognises(source.peek()); };
  const auto* const found = std::ranges::find_if(formula_formats, fits);
  if (found == formula_formats.end())
    source.fail("this looks like XML, but not that of FeatureIDE, SXFM or Open-PSA");
  if (found->name == "dimacs" && has_group_of_features(source.peek()))
    source.fail(
        "this looks like a feature model in UVL, but its tree lacks the line 'features' above it");
  return *found;
}

}  // namespace

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names(formula_formats.size());
  std::ranges::transform(formula_formats, names.begin(), &FormulaFormat::name);
  std::ranges::sort(names);
  return names;
}

FormulaFile read_formula_file(std::unique_ptr<ByteSource> source, const ReadRequest& request) {
  source = decoded(std::move(source));
  FormulaFile file = (request.format.empty() ? format_of(*source) : format_named(request.format))
                         .read(*source, request);
  if (file.formula.origins.file.empty()) file.formula.origins.file = source->name();
  return file;
}

}  // namespace quadrat::internal
