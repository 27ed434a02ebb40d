#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "circuit/circuit_text.hpp"
#include "core/cancellation.hpp"
#include "core/gates/gate_graph.hpp"
#include "formats/formula_data.hpp"
#include "formats/names.hpp"
#include "formats/saved/saved_formula.hpp"

namespace quadrat::internal {
namespace {

class SavedWriter {
 public:
  using Json = nlohmann::json;

  explicit SavedWriter(const Formula& formula)
      : formula_(formula),
        graph_(formula.gates, formula.variable_count),
        numbers_(formula.gates.gate_count()) {
    // Most gates of a reader's have become clauses, and are of no further use.
    Bits is_used(graph_.size());
    for (const Lit lit : formula.gates.required()) is_used.set(graph_.node_of(lit));
    for (const auto& [var, value] : formula.gates.definitions()) is_used.set(graph_.node_of(value));
    for (const auto& [coefficient, lit] :
         formula.objective ? formula.objective->terms : LinearForm())
      is_used.set(graph_.node_of(lit));
    for (std::size_t node = graph_.size(); node-- > formula.variable_count;) {
      for (const Lit input : is_used[node] ? graph_.inputs(node) : Clause())
        is_used.set(graph_.node_of(input));
    }
    for (std::size_t node = formula.variable_count; node < graph_.size(); ++node) {
      numbers_[node - formula.variable_count] =
          formula.variable_count + static_cast<Var>(used_gates_.size());
      if (is_used[node]) used_gates_.push_back(node);
    }
  }

  /// The version comes first, where a reader looks for it.
  std::string text_with(Json json) const {
    add_constraints(json);
    add_gates(json);
    add_meanings(json);
    add_origins(json["origins"]);
    if (formula_.weights) json["weights"] = weights(*formula_.weights);
    if (formula_.features) json["features"] = features(*formula_.features);
    const std::string members = json.dump(-1, ' ', false, Json::error_handler_t::replace);
    return "{\"quadrat\":" + std::to_string(saved_format_version) + ',' + members.substr(1) + '\n';
  }

  Json literals(std::span<const Lit> list) const {
    Json numbers = Json::array();
    for (const Lit lit : list) numbers.push_back(literal(lit));
    return numbers;
  }

 private:
  /// The gates are numbered after the variables.
  std::int64_t literal(Lit lit) const {
    return (Netlist::is_gate(lit) ? lit.renamed(numbers_[lit.var() - Netlist::first_gate]) : lit)
        .dimacs();
  }

  Json lists(const ClauseList& clauses) const {
    Json numbers = Json::array();
    for (const Clause clause : clauses) {
      throw_if_cancelled();
      for (const Lit lit : clause) numbers.push_back(literal(lit));
      numbers.push_back(0);
    }
    return numbers;
  }

  void add_constraints(Json& json) const {
    json["variables"] = formula_.variable_count;
    json["clauses"] = lists(formula_.clauses);
    json["xors"] = lists(formula_.xors);
    json["multiplier"] = formula_.multiplier.get_str();
    if (formula_.projection) json["projection"] = numbers_of(*formula_.projection);
    for (const DiscreteVariable& each : formula_.discrete_variables)
      json["discrete"].push_back(
          {{"name", each.name}, {"first", each.first + 1}, {"values", each.values}});
    for (const auto& [scope, entries] : formula_.tables) {
      throw_if_cancelled();
      Json numbers = Json::array();
      for (std::size_t index = 0; index < entries->size(); ++index) {
        const double decimal = entries->stored_decimal(index);
        numbers.push_back(std::isnan(decimal) ? Json(entries->stored(index).get_str())
                                              : Json(decimal));
      }
      json["tables"].push_back({{"scope", scope},
                                {"entries", std::move(numbers)},
                                {"conditional", entries->is_normalised()}});
    }
  }

  void add_gates(Json& json) const {
    constexpr std::array kinds{"and", "xor", "sum"};
    const Netlist& gates = formula_.gates;
    for (const std::size_t node : used_gates_) {
      Json gate{{"kind", kinds.at(static_cast<std::size_t>(gates.kind(graph_.gate_at(node))))},
                {"inputs", literals(graph_.inputs(node))}};
      if (const BoundedSum* const sum = graph_.sum_at(node)) {
        for (const mpz_class& coefficient : sum->coefficients)
          gate["coefficients"].push_back(coefficient.get_str());
        gate["least"] = sum->least.get_str();
        gate["most"] = sum->most.get_str();
      }
      json["gates"].push_back(std::move(gate));
    }
    json["required"] = literals(gates.required());
    for (const auto& [var, value] : gates.definitions())
      json["definitions"].push_back({var + 1, literal(value)});
    if (!formula_.objective) return;
    json["objective"]["maximised"] = formula_.objective->is_maximised;
    for (const auto& [coefficient, lit] : formula_.objective->terms)
      json["objective"]["terms"].push_back({literal(lit), coefficient.get_str()});
  }

  void add_meanings(Json& json) const {
    for (const auto& [var, name] : formula_.names) json["names"].push_back({var + 1, name});
    json["known_by_names"] = formula_.is_known_by_names;
    json["outputs"] = numbers_of(formula_.outputs);
    if (const auto& tree = formula_.fault_tree) {
      json["fault_tree"] = {{"basic_events", tree->first_gate},
                            {"events", tree->end},
                            {"top_events", numbers_of(tree->top_events)}};
    }
    if (!formula_.words) return;
    json["words"] = Json::array();
    for (const Word& word : *formula_.words)
      json["words"].push_back(
          {{"name", word.name}, {"width", word.width}, {"boolean", word.is_boolean}});
  }

  void add_origins(Json& json) const {
    const Origins& origins = formula_.origins;
    json = {{"file", origins.file},
            {"clause_lines", origins.clause_lines},
            {"clauses_of_file", origins.clauses_of_file}};
    if (origins.smt_text) json["smt_text"] = as_utf8(*origins.smt_text);
    // Most begin where the last has ended, have only clauses, and so need nothing further.
    Extent last;
    for (const auto& [begin, end, origin] : origins.statements.all()) {
      Json& entry = json["statements"].emplace_back(Json{origin.line, origin.text, end.clauses});
      const Extent plain{end.clauses, last.xors, last.required_gates, last.tables};
      if (begin != last || end != plain || !origin.file.empty() || origin.is_definition) {
        entry.push_back({{"begin", numbers_in(begin)},
                         {"end", numbers_in(end)},
                         {"file", origin.file},
                         {"definition", origin.is_definition}});
      }
      last = end;
    }
  }

  static Json numbers_in(const Extent& extent) {
    Json numbers;
    for (const auto kind : extent_kinds) numbers.push_back(extent.*kind);
    return numbers;
  }

  static Json weights(const Weights& all) {
    Json json{{"unlisted", all.unlisted.get_str()},
              {"complex", all.is_complex},
              {"imaginary_multiplier", all.imaginary_multiplier.get_str()}};
    for (const auto& [key, parts] :
         {std::pair("real", &all.listed), std::pair("imaginary", &all.imaginary)}) {
      for (const auto& [var, weight] : *parts)
        json[key].push_back({var + 1, weight.positive.get_str(), weight.negative.get_str()});
    }
    return json;
  }

  static Json features(const FeatureTree& tree) {
    Json json{{"last_descendants", tree.subtree_ends},
              {"concrete", numbers_of(tree.concrete)},
              {"repeated", numbers_of(tree.repeated)}};
    for (const auto& [attribute, values] : tree.attributes) {
      for (const auto& [var, value] : values)
        json["attributes"].push_back({var + 1, attribute, value ? Json(value->get_str()) : Json()});
    }
    return json;
  }

  const Formula& formula_;
  GateGraph graph_;
  std::vector<std::size_t> used_gates_;
  /// By gate: its number in the file, if it is used.
  std::vector<Var> numbers_;
};

}  // namespace

std::string saved_text(const Formula& formula, const Circuit* circuit,
                       std::span<const Lit> assumptions) {
  const SavedWriter writer(formula);
  SavedWriter::Json json;
  if (circuit != nullptr) {
    json["circuit"] = write_circuit(*circuit, formula, CircuitFormat::c2d).text;
    json["circuit_assumptions"] = writer.literals(assumptions);
  }
  return writer.text_with(std::move(json));
}

std::string model_text(const Formula& formula, std::string_view circuit_text) {
  return SavedWriter(formula).text_with({{"circuit_checksum", checksum_of_circuit(circuit_text)}});
}

}  // namespace quadrat::internal
