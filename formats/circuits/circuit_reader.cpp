#include "formats/circuits/circuit_reader.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <utility>

#include "formats/bytes/text_file.hpp"
#include "formats/circuits/smoothing.hpp"
#include "formats/saved/saved_formula.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

/// The circuit may have been compressed since it was written.
std::optional<std::string> find_model(const std::string& path) {
  if (path.empty()) return std::nullopt;
  std::filesystem::path unpacked(path);
  if (is_listed(unpacked.extension().string(), " .gz .xz .bz2 .zst ")) unpacked.replace_extension();
  for (const std::string& each : {model_path_of(path), model_path_of(unpacked)}) {
    std::error_code error;
    if (std::filesystem::exists(std::filesystem::symlink_status(each, error))) return each;
  }
  return std::nullopt;
}

/// No quick test tells whether the inputs of any OR share a solution. Quadrat's own circuits can
/// have ORs that are no decisions, and as plain gates the large ones would be of little use.
bool is_taken_as_deterministic(const SmoothedCircuit& found, bool looks_own, Messages& messages) {
  constexpr std::size_t few_edges = 3000;
  if (found.has_only_decisions) return true;
  if (found.circuit.edge_count() <= few_edges) return false;
  messages.warn(
      1,
      looks_own
          ? "some ORs are no decisions; as the format promises, their inputs are taken to share no "
            "solution"
          : "some ORs are no decisions, so the circuit is read as plain gates, which can be slow");
  return looks_own;
}

/// Quadrat leaves out the variables that are not projected, and other compilers those that are
/// free.
void settle_variables(const Nnf& nnf, bool looks_own, Formula& formula, Messages& messages) {
  formula.variable_count = nnf.variable_count;
  const std::size_t missing = nnf.variable_count - nnf.variables.size();
  if (looks_own && missing > 0 && Netlist::truth != ~nnf.root) {
    formula.projection = nnf.variables;
    messages.warn(
        1, fmt::format(
               "the circuit leaves out {} of its {} variables, which are taken to be outside the "
               "projection; if they are free, project on all",
               missing, nnf.variable_count));
  } else if (!looks_own && !nnf.has_header) {
    messages.warn(1, fmt::format("d4's format does not say how many variables there are, so they "
                                 "are taken to be 1 to {}",
                                 nnf.variable_count));
  }
}

FormulaFile read_alone(Nnf nnf, Messages& messages) {
  std::optional<SmoothedCircuit> found = smoothed(nnf);
  const bool looks_own = found && found->was_smooth && nnf.has_own_layout;
  if (!found)
    messages.warn(1,
                  "the inputs of an AND share a variable, so the circuit is read as plain gates, "
                  "which can be slow");
  if (looks_own)
    messages.warn(1, fmt::format("no file {} is beside the circuit, so it has no weights or names",
                                 model_path_of("*")));
  Formula formula;
  settle_variables(nnf, looks_own, formula, messages);
  // The gates serve the questions that need a solver.
  formula.gates = std::move(nnf.gates);
  formula.require(nnf.root, {1, "the circuit"});
  if (found && is_taken_as_deterministic(*found, looks_own, messages)) {
    formula.compiled = {std::make_shared<const Circuit>(std::move(found->circuit)),
                        std::move(nnf.variables),
                        {},
                        0,
                        formula.constraint_count()};
  }
  return {std::move(formula), messages.take_warnings()};
}

}  // namespace

bool is_circuit(std::string_view start) {
  while (!start.empty()) {
    Tokens words(take_line(start));
    const std::string_view first = words.next();
    if (first.empty() || first == "c") continue;
    if (first == "nnf") return true;
    // A line of QDIMACS can look the same, but only after its header.
    return is_listed(first, " o a t f ") && is_digits(words.next()) && words.rest() == "0";
  }
  return false;
}

FormulaFile read_circuit(ByteSource& source, const ReadRequest& request) {
  const std::string text = read_whole(source);
  Messages messages(source.name());
  Nnf nnf = parse_nnf(text, messages);
  const std::optional<std::string> model = find_model(request.path);
  if (!model) return read_alone(std::move(nnf), messages);
  FormulaFile file = read_model_of_circuit(*decoded(open_file(*model)), request.weighting, nnf,
                                           checksum_of_circuit(text));
  file.imported_paths = {*model};
  return file;
}

}  // namespace quadrat::internal
