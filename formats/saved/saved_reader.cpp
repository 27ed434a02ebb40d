#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"
#include "core/depth_first.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/circuits/smoothing.hpp"
#include "formats/names.hpp"
#include "formats/networks/table_builder.hpp"
#include "formats/printable.hpp"
#include "formats/rational_text.hpp"
#include "formats/saved/saved_formula.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

/// It builds the formula by the steps that other readers take, and checks every number, so that a
/// damaged file cannot break what the engines rely on. Its functions throw std::invalid_argument or
/// the JSON library's exceptions.
class SavedReader {
 public:
  using Json = nlohmann::json;

  SavedReader(const Json& json, Weighting weighting)
      : json_(json), keeps_weights_(weighting == Weighting::keep) {}

  Formula read() && {
    const Var variable_count = natural(json_.at("variables"), max_variable_count);
    read_tables();
    require(formula_.variable_count <= variable_count, "a discrete variable is out of range");
    formula_.variable_count = variable_count;
    formula_.clauses = lists(json_.at("clauses"));
    formula_.xors = lists(json_.at("xors"));
    if (json_.contains("projection")) formula_.projection = variables(json_.at("projection"));
    read_weights();
    read_gates();
    read_meanings();
    if (json_.contains("features")) read_features(json_.at("features"));
    read_origins(json_.at("origins"));
    if (json_.contains("circuit")) read_own_circuit();
    return std::move(formula_);
  }

  static void attach(const Nnf& nnf, std::vector<Lit> assumptions, Formula& formula) {
    const std::vector<Var> projection = formula.projected_variables();
    const bool is_false = nnf.root == ~Netlist::truth;
    std::optional<Circuit> circuit =
        is_false ? Circuit(static_cast<Var>(projection.size())) : as_written(nnf);
    require(circuit && (is_false || nnf.variables == projection),
            "the circuit does not fit the projection");
    formula.compiled = {std::make_shared<const Circuit>(std::move(*circuit)), projection,
                        std::move(assumptions), formula.variable_count, formula.constraint_count()};
  }

 private:
  static void require(bool condition, const char* fault) {
    if (!condition) throw std::invalid_argument(fault);
  }

  /// A list that would be empty may be left out.
  static const Json::array_t& list(const Json& object, const char* key) {
    static const Json::array_t none;
    return object.contains(key) ? object.at(key).get_ref<const Json::array_t&>() : none;
  }

  static std::uint32_t natural(const Json& number, std::size_t most) {
    require(number.is_number_unsigned() && number.get<std::uint64_t>() <= most,
            "a number is out of range");
    return number.get<std::uint32_t>();
  }
  static mpq_class fraction(const Json& text) {
    std::optional<mpq_class> number = parse_rational(text.get_ref<const std::string&>());
    require(number.has_value(), "a fraction is faulty");
    return std::move(*number);
  }
  static mpz_class whole(const Json& text) {
    const mpq_class number = fraction(text);
    require(number.get_den() == 1, "a number of a sum is not whole");
    return number.get_num();
  }
  static std::string name(const Json& text) {
    require(!text.get_ref<const std::string&>().empty(), "a name is empty");
    return clean_name(text.get_ref<const std::string&>());
  }
  static Lit literal(const Json& number, std::size_t end) {
    const auto most = static_cast<std::int64_t>(end);
    const std::int64_t value = number.is_number_unsigned()  ? natural(number, end)
                               : number.is_number_integer() ? number.get<std::int64_t>()
                                                            : 0;
    require(value != 0 && value >= -most, "a literal is out of range");
    return Lit::from_dimacs(value);
  }
  Var variable(const Json& number) const {
    const Var var = natural(number, formula_.variable_count);
    require(var > 0, "a variable is out of range");
    return var - 1;
  }
  std::vector<Var> variables(const Json& numbers) const {
    std::vector<Var> all;
    for (const Json& number : numbers.get_ref<const Json::array_t&>())
      all.push_back(variable(number));
    require(std::ranges::adjacent_find(all, std::greater_equal()) == all.end(),
            "some variables are out of order");
    return all;
  }

  ClauseList lists(const Json& numbers) const {
    require(numbers.size() <= max_literal_count, "there are too many literals");
    ClauseList clauses;
    std::vector<Lit> clause;
    for (const Json& number : numbers.get_ref<const Json::array_t&>()) {
      if (number != 0) {
        clause.push_back(literal(number, formula_.variable_count));
        continue;
      }
      throw_if_cancelled();
      clauses.add(clause);
      clause.clear();
    }
    require(clause.empty(), "a clause does not end with 0");
    return clauses;
  }

  void read_tables() {
    TableBuilder builder(formula_);
    for (const Json& each : list(json_, "discrete")) {
      const Var first = natural(each.at("first"), max_variable_count);
      require(first > formula_.variable_count, "discrete variables overlap");
      formula_.variable_count = first - 1;
      std::vector<std::string> values;
      for (const Json& value : list(each, "values")) values.push_back(name(value));
      builder.add_variable(formula_, name(each.at("name")), std::move(values));
    }
    for (const Json& table : list(json_, "tables")) {
      std::vector<std::uint32_t> scope;
      for (const Json& place : list(table, "scope")) {
        scope.push_back(natural(place, max_variable_count));
        require(scope.back() < formula_.discrete_variables.size(),
                "a table has an unknown variable");
      }
      const bool is_conditional = table.at("conditional").get<bool>() && !scope.empty();
      TableEntries entries =
          entries_of(list(table, "entries"), builder.checked_size(formula_, scope),
                     is_conditional ? formula_.discrete_variables[scope.back()].size() : 0);
      const bool is_weighted = keeps_weights_ && json_.contains("weights");
      builder.add_table(formula_, std::move(scope),
                        is_weighted ? std::move(entries) : entries.unweighted());
    }
  }

  /// With a `row_length`, the rows are normalised.
  static TableEntries entries_of(const Json::array_t& numbers, std::size_t size,
                                 std::size_t row_length) {
    throw_if_cancelled();
    require(numbers.size() == size, "a table has the wrong size");
    TableEntries entries(size);
    bool has_weight = false;
    for (std::size_t index = 0; index < size; ++index) {
      const auto set = [&](const auto& number) {
        require(number >= 0, "an entry is negative");
        if (number != 0) entries.set(index, number);
      };
      numbers[index].is_string() ? set(fraction(numbers[index]))
                                 : set(numbers[index].get<double>());
      has_weight |= !entries.is_zero(index);
      if (row_length > 0 && (index + 1) % row_length == 0)
        require(std::exchange(has_weight, false), "a row of chances is all 0");
    }
    if (row_length > 0) entries.normalise_rows(row_length);
    return entries;
  }

  void read_weights() {
    formula_.multiplier = fraction(json_.at("multiplier"));
    if (!json_.contains("weights"))
      return require(is_natural(formula_.multiplier), "the multiplier is a weight");
    const Json& given = json_.at("weights");
    Weights weights;
    weights.unlisted = fraction(given.at("unlisted"));
    require(weights.unlisted > 0, "the weight of unlisted variables is not above 0");
    weights.imaginary_multiplier = fraction(given.at("imaginary_multiplier"));
    for (const Json& each : list(given, "real"))
      weights.listed[variable(each.at(0))] = {fraction(each.at(1)), fraction(each.at(2))};
    for (const Json& each : list(given, "imaginary")) {
      const Var var = variable(each.at(0));
      const auto [positive, negative] = weights.of(var);
      weights.set(var, {{positive, fraction(each.at(1))}, {negative, fraction(each.at(2))}});
    }
    weights.is_complex |= given.at("complex").get<bool>() || weights.imaginary_multiplier != 0;
    if (keeps_weights_) {
      formula_.weights = std::move(weights);
    } else if (!is_natural(formula_.multiplier) || weights.imaginary_multiplier != 0) {
      formula_.multiplier = 1;
    }
  }

  /// Its number in the file may be that of a gate.
  Lit node(const Json& number) const { return literal(number, nodes_.size()); }
  Lit value_of(const Json& number) const {
    const Lit lit = node(number);
    return lit.is_positive() ? nodes_[lit.var()] : ~nodes_[lit.var()];
  }

  // A variable must be defined before any gate reads it.
  void read_gates() {
    const Json::array_t& gates = list(json_, "gates");
    const Var first = formula_.variable_count;
    std::map<std::size_t, const Json*> definitions;
    for (const Json& each : list(json_, "definitions"))
      definitions[variable(each.at(0))] = &each.at(1);
    nodes_.resize(first + gates.size());
    for (Var var = 0; var < first; ++var) nodes_[var] = Lit::positive(var);
    const auto children = [&](std::size_t id) {
      std::vector<std::size_t> inputs;
      if (definitions.contains(id)) inputs.push_back(node(*definitions.at(id)).var());
      if (id < first) return inputs;
      for (const Json& input : list(gates[id - first], "inputs"))
        inputs.push_back(node(input).var());
      return inputs;
    };
    const auto finish = [&](std::size_t id) {
      if (id >= first) nodes_[id] = add_gate(gates[id - first]);
      if (definitions.contains(id))
        formula_.gates.define(static_cast<Var>(id), value_of(*definitions.at(id)));
    };
    DepthFirst walk(nodes_.size());
    const auto visit = [&](std::size_t id) {
      require(!walk.visit(id, children, finish), "the gates have a cycle");
    };
    for (std::size_t id = first; id < nodes_.size(); ++id) visit(id);
    for (const auto& [var, value] : definitions) visit(var);
    for (const Json& number : list(json_, "required"))
      formula_.gates.require_whole(value_of(number));

    if (!json_.contains("objective")) return;
    formula_.objective = {{}, json_.at("objective").at("maximised").get<bool>()};
    for (const Json& term : list(json_.at("objective"), "terms"))
      formula_.objective->terms.emplace_back(fraction(term.at(1)), value_of(term.at(0)));
  }

  Lit add_gate(const Json& gate) {
    std::vector<Lit> inputs;
    for (const Json& input : list(gate, "inputs")) inputs.push_back(value_of(input));
    if (gate.at("kind") == "and") return formula_.gates.all_of(inputs);
    if (gate.at("kind") == "xor") return formula_.gates.parity_of(inputs);
    std::vector<mpz_class> coefficients;
    for (const Json& coefficient : list(gate, "coefficients"))
      coefficients.push_back(whole(coefficient));
    require(gate.at("kind") == "sum" && coefficients.size() == inputs.size(),
            "a gate is of no known kind");
    return formula_.gates.count_within(inputs, whole(gate.at("least")), whole(gate.at("most")),
                                       coefficients);
  }

  void read_meanings() {
    for (const Json& each : list(json_, "names"))
      formula_.names.try_emplace(formula_.names.end(), variable(each.at(0)), name(each.at(1)));
    formula_.is_known_by_names = json_.at("known_by_names").get<bool>();
    formula_.outputs = variables(json_.at("outputs"));
    for (const Var output : formula_.outputs)
      require(formula_.gates.definitions().contains(output), "an output has no gate");
    if (json_.contains("fault_tree")) {
      const Json& tree = json_.at("fault_tree");
      const Var end = natural(tree.at("events"), formula_.variable_count);
      formula_.fault_tree = {natural(tree.at("basic_events"), end), end,
                             variables(tree.at("top_events"))};
    }
    if (json_.contains("words")) formula_.words.emplace();
    for (Var first = 0; const Json& word : list(json_, "words")) {
      const Var width = natural(word.at("width"), formula_.variable_count - first);
      require(width > 0, "a word has no bits");
      formula_.words->push_back(
          {name(word.at("name")), first, width, word.at("boolean").get<bool>() && width == 1});
      first += width;
    }
  }

  void read_features(const Json& given) {
    FeatureTree tree{{}, variables(given.at("concrete")), variables(given.at("repeated")), {}};
    for (const Json& last : list(given, "last_descendants"))
      tree.subtree_ends.push_back(variable(last) + 1);
    require(!tree.subtree_ends.empty(), "the tree has no features");
    for (const Json& each : list(given, "attributes")) {
      tree.attributes[clean_name(each.at(1).get<std::string>())][variable(each.at(0))] =
          each.at(2).is_null() ? std::nullopt : std::optional(fraction(each.at(2)));
    }
    formula_.features = std::move(tree);
  }

  void read_origins(const Json& given) {
    Origins& origins = formula_.origins;
    const Extent all = formula_.extent();
    origins.file = clean_name(given.at("file").get<std::string>());
    origins.clauses_of_file = natural(given.at("clauses_of_file"), all.clauses);
    for (const Json& run : list(given, "clause_lines")) {
      const ClauseId first = natural(run.at(0), max_literal_count);
      require(origins.clause_lines.empty() || origins.clause_lines.back().first < first,
              "some lines are out of order");
      origins.clause_lines.emplace_back(first, natural(run.at(1), UINT32_MAX));
    }
    if (given.contains("smt_text"))
      origins.smt_text =
          std::make_shared<const std::string>(given.at("smt_text").get<std::string>());
    Extent last;
    for (const Json& each : list(given, "statements")) {
      Statement statement = statement_of(each, last);
      for (const auto kind : extent_kinds) {
        require(last.*kind <= statement.begin.*kind &&
                    statement.begin.*kind <= statement.end.*kind &&
                    statement.end.*kind <= all.*kind,
                "some statements are out of order");
      }
      last = statement.end;
      origins.statements.add(std::move(statement));
    }
  }

  static Statement statement_of(const Json& entry, const Extent& last) {
    Statement statement{
        last,
        last,
        {natural(entry.at(0), UINT32_MAX), clean_name(entry.at(1).get_ref<const std::string&>())}};
    statement.end.clauses = natural(entry.at(2), UINT32_MAX);
    if (entry.size() == 3) return statement;
    const Json& more = entry.at(3);
    for (std::size_t place = 0; const auto kind : extent_kinds) {
      statement.begin.*kind = natural(more.at("begin").at(place), UINT32_MAX);
      statement.end.*kind = natural(more.at("end").at(place++), UINT32_MAX);
    }
    statement.origin.file = clean_name(more.at("file").get<std::string>());
    statement.origin.is_definition = more.at("definition").get<bool>();
    return statement;
  }

  void read_own_circuit() {
    std::vector<Lit> assumptions;
    for (const Json& number : list(json_, "circuit_assumptions"))
      assumptions.push_back(literal(number, formula_.variable_count));
    normalise(assumptions);
    const Messages messages("the saved circuit");
    attach(parse_nnf(json_.at("circuit").get_ref<const std::string&>(), messages),
           std::move(assumptions), formula_);
  }

  const Json& json_;
  bool keeps_weights_;
  Formula formula_;
  /// The literal for each variable and gate of the file.
  std::vector<Lit> nodes_;
};

/// Lets `finish(json, formula)` complete it.
FormulaFile read_saved(ByteSource& source, Weighting weighting, auto finish) {
  using Json = SavedReader::Json;
  const std::string text = read_whole(source);
  try {
    const Json json = Json::parse(text);
    if (json.at("quadrat") != saved_format_version)
      source.fail("this was saved by a later version of Quadrat");
    Formula formula = SavedReader(json, weighting).read();
    finish(json, formula);
    return {std::move(formula), {}};
  } catch (const Json::parse_error&) {
    source.fail("the JSON is faulty or cut off");
  } catch (const Json::exception& fault) {
    source.fail(fmt::format("the saved formula is damaged: {}", printable(fault.what())));
  } catch (const std::invalid_argument& fault) {
    source.fail(fmt::format("the saved formula is damaged: {}", fault.what()));
  }
}

}  // namespace

bool is_saved_formula(std::string_view start) {
  return opens_with(start, "{") && start.find("\"quadrat\"") != std::string_view::npos;
}

FormulaFile read_saved_formula(ByteSource& source, const ReadRequest& request) {
  return read_saved(source, request.weighting, [](const auto&, const Formula&) {});
}

FormulaFile read_model_of_circuit(ByteSource& source, Weighting weighting, const Nnf& circuit,
                                  std::uint32_t checksum) {
  return read_saved(source, weighting, [&](const SavedReader::Json& json, Formula& formula) {
    if (!json.contains("circuit_checksum") || json.at("circuit_checksum") != checksum)
      source.fail("this is not the model of the circuit beside it; compile again, or move it away");
    SavedReader::attach(circuit, {}, formula);
  });
}

}  // namespace quadrat::internal
