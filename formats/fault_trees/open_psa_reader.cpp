#include "formats/fault_trees/open_psa_reader.hpp"

#include <fmt/format.h>

#include <map>
#include <stdexcept>
#include <utility>

#include "core/as_long.hpp"
#include "core/depth_first.hpp"
#include "formats/fault_trees/probabilities.hpp"
#include "formats/printable.hpp"
#include "formats/tokens.hpp"
#include "formats/xml/xml_document.hpp"

namespace quadrat::internal {
namespace {

constexpr std::string_view open_psa_roots = " opsa-mef open-psa ";

class OpenPsaReader {
 public:
  OpenPsaReader(ByteSource& source, Weighting weighting)
      : xml_(source, open_psa_roots, " label attributes "),
        weighting_(weighting),
        values_(xml_.size()),
        is_used_(xml_.size()) {}

  FormulaFile read() && {
    gather_definitions();
    if (gates_.empty()) xml_.fail_at(xml_[0].line, "the file defines no gate");
    try {
      add_basic_events();
      add_gates();
    } catch (const std::invalid_argument& limit) {
      xml_.fail_at(xml_[0].line, limit.what());
    }
    formula_.is_known_by_names = true;
    return {std::move(formula_), xml_.take_warnings()};
  }

 private:
  void gather_definitions() {
    for (std::vector pending(xml_[0].children.rbegin(), xml_[0].children.rend());
         !pending.empty();) {
      const std::size_t place = pending.back();
      pending.pop_back();
      const XmlElement& element = xml_[place];
      if (is_listed(element.name, " define-fault-tree define-component model-data ")) {
        pending.insert(pending.end(), element.children.rbegin(), element.children.rend());
        continue;
      }
      if (!is_listed(element.name,
                     " define-gate define-basic-event define-house-event define-parameter "))
        xml_.refuse(element, "in a fault tree");
      auto& definitions = element.name == "define-parameter" ? parameters_ : events_;
      if (const auto [earlier, is_new] = definitions.try_emplace(xml_.name_of(element), place);
          !is_new) {
        xml_.fail_at(element.line,
                     fmt::format("{} is defined on line {} too", quote_name(earlier->first),
                                 xml_[earlier->second].line));
      }
      if (element.name == "define-gate") gates_.push_back(place);
      if (element.name == "define-basic-event") basic_events_.push_back(place);
    }
  }

  Var add_variable(std::size_t definition) {
    formula_.names.emplace_hint(formula_.names.end(), formula_.variable_count,
                                xml_.name_of(xml_[definition]));
    return formula_.variable_count++;
  }

  void add_basic_events() {
    Probabilities probabilities(xml_, parameters_);
    if (weighting_ == Weighting::keep) formula_.weights.emplace();
    for (const std::size_t place : basic_events_) {
      const Var var = add_variable(place);
      values_[place] = Lit::positive(var);
      if (!formula_.weights) continue;
      const mpq_class probability = probabilities.of(xml_[place]);
      formula_.weights->set(var, {probability, mpq_class(1 - probability)});
    }
    formula_.projection = formula_.all_variables();
  }

  void add_gates() {
    DepthFirst walk(xml_.size());
    for (const std::size_t gate : gates_) {
      const auto cyclic = walk.visit(
          gate, [&](std::size_t place) { return arguments_of(place); },
          [&](std::size_t place) { values_[place] = value_of(place); });
      if (!cyclic) continue;
      const XmlElement& element = xml_[*cyclic];
      xml_.fail_at(element.line,
                   fmt::format("the gate {} depends on itself", quote_name(xml_.name_of(element))));
    }
    FaultTree tree{formula_.variable_count};
    for (const std::size_t gate : gates_) {
      const Var var = add_variable(gate);
      formula_.gates.define(var, values_[gate]);
      if (!is_used_[gate]) tree.top_events.push_back(var);
    }
    tree.end = formula_.variable_count;
    formula_.fault_tree = std::move(tree);
  }

  static bool is_reference(const XmlElement& element) {
    return is_listed(element.name, " event gate basic-event house-event ");
  }

  std::vector<std::size_t> arguments_of(std::size_t place) {
    const XmlElement& element = xml_[place];
    if (element.name == "define-basic-event") return {};
    if (!is_reference(element)) {
      for (const std::size_t child : element.children) {
        if (xml_[child].name.starts_with("define-")) xml_.refuse(xml_[child], "in a formula");
      }
      return element.children;
    }
    xml_.require_children(element, 0, 0);
    const std::string name = xml_.name_of(element);
    const std::string kind(element.name == "event" ? element.attribute("type").value_or("event")
                                                   : element.name);
    auto found = events_.find(name);
    // No two events share a name, so a path such as Tree.gate says no more than its last part.
    if (found == events_.end()) found = events_.find(name.substr(name.rfind('.') + 1));
    if (found == events_.end() || (kind != "event" && xml_[found->second].name != "define-" + kind))
      xml_.fail_at(element.line,
                   fmt::format("no {} is named {}", printable(kind), quote_name(name)));
    is_used_[found->second] = true;
    return {found->second};
  }

  Lit value_of(std::size_t place) {
    const XmlElement& element = xml_[place];
    if (element.name == "define-basic-event") return values_[place];
    std::vector<Lit> inputs;
    for (const std::size_t argument : arguments_of(place)) inputs.push_back(values_[argument]);
    const auto is = [&](std::string_view name, std::size_t least, std::size_t most = SIZE_MAX) {
      return xml_.is(element, name, least, most);
    };
    Netlist& gates = formula_.gates;
    if (is_reference(element) || is("define-gate", 1, 1)) return inputs[0];
    if (is("define-house-event", 0, 1)) return inputs.empty() ? ~Netlist::truth : inputs[0];
    if (is("constant", 0, 0)) {
      xml_.required(element, "value");
      return xml_.flag(element, "value") ? Netlist::truth : ~Netlist::truth;
    }
    if (is("not", 1, 1)) return ~inputs[0];
    if (is("and", 1)) return gates.all_of(inputs);
    if (is("or", 1)) return gates.any_of(inputs);
    if (is("nand", 1)) return ~gates.all_of(inputs);
    if (is("nor", 1)) return ~gates.any_of(inputs);
    if (is("xor", 1)) return gates.parity_of(inputs);
    if (is("iff", 2, 2)) return gates.equivalence(inputs[0], inputs[1]);
    if (is("imply", 2, 2)) return gates.implication(inputs[0], inputs[1]);
    if (is("atleast", 1)) return gates.count_within(inputs, bound(element, "min"), {});
    if (is("cardinality", 1))
      return gates.count_within(inputs, bound(element, "min"), bound(element, "max"));
    xml_.refuse(element, "in a formula");
  }

  mpz_class bound(const XmlElement& element, std::string_view key) const {
    const std::string_view text = Tokens(xml_.required(element, key)).rest();
    if (is_digits(text)) return as_long(*parse_integer(text));
    xml_.fail_at(element.line, fmt::format("{} must be a whole number, not {}", key, quote(text)));
  }

  XmlDocument xml_;
  Weighting weighting_;
  // All numbers here are places in the document.
  std::map<std::string, std::size_t> events_;
  std::map<std::string, std::size_t> parameters_;
  std::vector<std::size_t> basic_events_;
  std::vector<std::size_t> gates_;
  std::vector<Lit> values_;
  std::vector<bool> is_used_;
  Formula formula_;
};

}  // namespace

bool is_open_psa(std::string_view start) { return is_listed(xml_root_name(start), open_psa_roots); }

FormulaFile read_open_psa(ByteSource& source, const ReadRequest& request) {
  return OpenPsaReader(source, request.weighting).read();
}

}  // namespace quadrat::internal
