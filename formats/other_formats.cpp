#include "formats/other_formats.hpp"

#include <fmt/format.h>

#include "formats/bytes/text_file.hpp"
#include "formats/networks/network_text.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

// These give an empty name for any other file.

std::string_view other_network_format(std::string_view word, const auto& holds) {
  if (word.starts_with('<') && (holds("<BIF") || holds("<bif"))) return "XMLBIF";
  if (word.starts_with('<') && holds("<smile")) return "GeNIe's XDSL";
  if (word == "net" && holds("TYPE =")) return "GeNIe's DSL";
  if (word == "net" || word == "node" || word == "class") return "Hugin's NET";
  if (word == "bnet") return "Netica's DNE";
  return word == "belief" ? "Microsoft's DSC" : "";
}

std::string_view other_circuit_format(std::string_view word) {
  if (word == ".model" || word == ".inputs") return "BLIF";
  if (word == ".i") return "PLA";
  if (word == "INPUT" || word == "OUTPUT") return "ISCAS's BENCH";
  return word == "module" || word.starts_with('`') ? "Verilog" : "";
}

std::string_view other_program_format(std::string_view word, const auto& holds) {
  if ((word == "NAME" || word.starts_with('*')) && holds("\nROWS") && holds("\nCOLUMNS"))
    return "MPS";
  for (const std::string_view sense :
       {"minimize", "maximize", "minimise", "maximise", "min", "max"}) {
    if (is_keyword(word, sense)) return "LP";
  }
  const bool has_objective = word.starts_with("min:") || word.starts_with("max:");
  const bool has_declarations = holds("\nint ") || holds("\nbin ") || holds("/*");
  return word.starts_with('\\') || (has_objective && has_declarations) ? "LP" : "";
}

}  // namespace

std::optional<std::string> advice_on_other_format(std::string_view start) {
  const auto holds = [&](std::string_view text) { return start.find(text) != std::string::npos; };
  const std::string_view word = opening_word(start);
  if (const auto name = other_network_format(word, holds); !name.empty())
    return fmt::format("this looks like a network in {} format; save it as plain BIF or as UAI",
                       name);
  if (const auto name = other_circuit_format(word); !name.empty())
    return fmt::format("this looks like a circuit in {} format; ABC or Yosys can write it as AIGER",
                       name);
  if (const auto name = other_program_format(word, holds); !name.empty())
    return fmt::format(
        "this looks like a linear program in {} format; if its variables are 0 or 1, save it as "
        "OPB",
        name);
  if (word == "toplevel")
    return "this looks like a fault tree in Galileo's format; save it as Open-PSA";
  return std::nullopt;
}

bool has_group_of_features(std::string_view start) {
  while (!start.empty()) {
    Tokens words(take_line(start));
    if (is_listed(words.next(), " mandatory optional alternative or ") && words.peek().empty())
      return true;
  }
  return false;
}

}  // namespace quadrat::internal
