#include "formats/networks/other_formats.hpp"

#include <fmt/core.h>

#include "formats/networks/network_text.hpp"

namespace quadrat::internal {
namespace {

/// It is empty for any other file.
std::string_view other_format_of(std::string_view start) {
  const auto holds = [&](std::string_view text) { return start.find(text) != std::string::npos; };
  const std::string_view word = opening_word(start);
  if (word.starts_with('<') && (holds("<BIF") || holds("<bif"))) return "XMLBIF";
  if (word.starts_with('<') && holds("<smile")) return "GeNIe's XDSL";
  if (word == "net" && holds("TYPE =")) return "GeNIe's DSL";
  if (word == "net" || word == "node" || word == "class") return "Hugin's NET";
  if (word == "bnet") return "Netica's DNE";
  return word == "belief" ? "Microsoft's DSC" : "";
}

}  // namespace

bool is_other_network(std::string_view start) { return !other_format_of(start).empty(); }

FormulaFile refuse_other_network(ByteSource& source, Weighting /*weighting*/) {
  source.fail(fmt::format("this looks like a network in {} format; save it as plain BIF or as UAI",
                          other_format_of(source.peek())));
}

}  // namespace quadrat::internal
