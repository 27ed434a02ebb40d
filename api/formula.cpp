#include "quadrat/formula.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "circuit/rewriting.hpp"
#include "core/cancellation.hpp"
#include "formats/dimacs/dimacs_writer.hpp"
#include "formats/expressions/expression_gates.hpp"
#include "formats/formula_data.hpp"
#include "formats/formula_reader.hpp"
#include "formats/names.hpp"
#include "formats/networks/discrete_values.hpp"
#include "formats/printable.hpp"
#include "formats/saved/saved_formula.hpp"
#include "formats/uai/evidence_reader.hpp"
#include "formats/words.hpp"

namespace quadrat {
namespace {

using internal::ClauseList;
using internal::Lit;
using internal::Var;

Var checked_variable_count(std::int64_t count) {
  if (count < 0 || count > internal::max_variable_count) {
    throw std::invalid_argument(fmt::format("a formula has from 0 to {} variables, not {}",
                                            internal::max_variable_count, count));
  }
  return static_cast<Var>(count);
}

Var existing_variable(const internal::Formula& formula, int number, std::string_view subject) {
  if (number < 1 || static_cast<Var>(number) > formula.variable_count) {
    throw std::invalid_argument(fmt::format("{} {}, which is not among the formula's {} variables",
                                            subject, number, formula.variable_count));
  }
  return static_cast<Var>(number - 1);
}

/// `numbers` holds any number of lists of literals, each ended by 0.
void append(internal::Formula& formula, ClauseList& list, std::span<const int> numbers) {
  std::size_t size = numbers.size();
  for (const ClauseList* each : {&formula.clauses, &formula.xors}) {
    size += each->literals().size() + each->size();
  }
  if (size > internal::max_literal_count) {
    throw std::invalid_argument(fmt::format("the formula would be above the limit of {} literals",
                                            internal::max_literal_count));
  }
  std::int64_t highest = formula.variable_count;
  for (const std::int64_t number : numbers) highest = std::max(highest, std::abs(number));
  const Var variable_count = checked_variable_count(highest);

  // Nothing after this can run out of memory, and leave the job half done.
  std::vector<Lit> clause;
  clause.reserve(numbers.size());
  list.make_room(std::ranges::count(numbers, 0), numbers.size());

  formula.variable_count = variable_count;
  for (const int number : numbers) {
    if (number != 0) {
      clause.push_back(Lit::from_dimacs(number));
    } else {
      list.add(clause);
      clause.clear();
    }
  }
}

std::vector<int> ended_by_zero(std::vector<int> literals) {
  if (std::ranges::count(literals, 0) > 0) {
    throw std::invalid_argument("0 is not a literal; only add_clauses takes it, to end a clause");
  }
  literals.push_back(0);
  return literals;
}

/// Also returns the variable count that they call for.
std::pair<std::vector<Lit>, Var> literals_and_count(const internal::Formula& formula,
                                                    const std::vector<int>& numbers) {
  std::int64_t highest = formula.variable_count;
  std::vector<Lit> literals;
  for (const std::int64_t number : numbers) {
    if (number == 0) throw std::invalid_argument("0 is not a literal");
    highest = std::max(highest, std::abs(number));
    literals.push_back(Lit::from_dimacs(number));
  }
  return {std::move(literals), checked_variable_count(highest)};
}

std::string linear_text(const std::vector<int>& literals, Comparison comparison,
                        const mpz_class& bound, const std::vector<mpz_class>& coefficients) {
  constexpr std::array relations{"<=", "=", ">="};
  std::string text;
  for (std::size_t place = 0; place < literals.size() && text.size() <= internal::longest_excerpt;
       ++place)
    text += fmt::format("{}{} ", coefficients.empty() ? "" : coefficients[place].get_str() + '*',
                        literals[place]);
  return internal::excerpt(fmt::format(
      "{}{} {}", text, relations.at(static_cast<std::size_t>(comparison)), bound.get_str()));
}

Formula read_formula(std::unique_ptr<internal::ByteSource> source, const ReadOptions& options,
                     const std::string& path = {}) {
  using internal::Weighting;
  const internal::CancellationScope scope(options.stop);
  internal::FormulaFile file = internal::read_formula_file(
      std::move(source),
      {options.unweighted ? Weighting::drop : Weighting::keep, options.format, path});
  return internal::FormulaAccess::wrap(std::move(file.formula), std::move(file.warnings));
}

std::unique_ptr<internal::ByteSource> open_path(const std::string& path) {
  if (path.find('\0') != std::string::npos) throw std::invalid_argument("the path holds a NUL");
  // Standard input belongs to the caller's program.
  return internal::open_file(path == "-" ? "./-" : path);
}

internal::TableEntries checked_entries(std::span<const double> numbers, std::size_t size) {
  if (numbers.size() != size) {
    throw std::invalid_argument(
        fmt::format("the table needs {} entries, but has {}", size, numbers.size()));
  }
  internal::TableEntries entries(size);
  for (std::size_t index = 0; index < size; ++index) {
    if (!std::isfinite(numbers[index]) || numbers[index] < 0) {
      throw std::invalid_argument(fmt::format(
          "an entry must be finite and not negative, but entry {} is {}", index, numbers[index]));
    }
    if (numbers[index] != 0) entries.set(index, numbers[index]);
  }
  return entries;
}

/// Returns the length of a row.
std::size_t check_rows(const internal::Formula& formula, std::span<const std::uint32_t> scope,
                       std::span<const double> numbers) {
  if (scope.empty()) throw std::invalid_argument("a conditional table needs a variable");
  const std::size_t length = formula.discrete_variables[scope.back()].size();
  for (std::size_t row = 0; row < numbers.size() / length; ++row) {
    const std::span terms = numbers.subspan(row * length, length);
    const double sum = std::accumulate(terms.begin(), terms.end(), 0.0);
    if (std::abs(sum - 1) <= internal::row_sum_tolerance) continue;
    throw std::invalid_argument(
        fmt::format("{} sums to {:.6g}, not 1", row_text(formula, scope, row), sum));
  }
  return length;
}

std::vector<int> indicators_of(const internal::DiscreteVariable& variable) {
  std::vector<int> indicators(variable.size());
  std::iota(indicators.begin(), indicators.end(), variable.first + 1);
  return indicators;
}

}  // namespace

Formula::Formula() = default;

Formula Formula::load(const std::string& path, const ReadOptions& options) {
  return read_formula(open_path(path), options, path);
}

Formula Formula::parse(std::string_view text, const ReadOptions& options) {
  return read_formula(internal::open_bytes(text, "<text>"), options);
}

Formula::Formula(const Formula& other) : data_(std::make_unique<Data>(other.data())) {}
Formula::Formula(Formula&& other) noexcept = default;
Formula::~Formula() = default;

Formula& Formula::operator=(Formula other) noexcept {
  data_.swap(other.data_);
  return *this;
}

Formula::Data& Formula::data() {
  if (!data_) data_ = std::make_unique<Data>();
  return *data_;
}

const Formula::Data& Formula::data() const {
  static const Data empty;
  return data_ ? *data_ : empty;
}

int Formula::variable_count() const { return static_cast<int>(data().formula.variable_count); }

std::vector<int> Formula::projection() const {
  return internal::numbers_of(data().formula.projected_variables());
}

std::vector<int> Formula::concrete_features() const {
  const std::optional<internal::FeatureTree>& features = data().formula.features;
  if (!features) throw std::invalid_argument("only a feature model has concrete features");
  return internal::numbers_of(features->concrete);
}

std::map<int, std::string> Formula::names() const {
  std::map<int, std::string> names;
  for (const auto& [var, name] : data().formula.names)
    names.emplace_hint(names.end(), var + 1, name);
  return names;
}

std::vector<int> Formula::literals(const std::vector<std::string>& words) const {
  const internal::NameIndex index(data().formula);
  std::vector<int> literals;
  literals.reserve(words.size());
  for (const std::string& word : words) {
    for (const Lit lit : index.literals(word)) literals.push_back(static_cast<int>(lit.dimacs()));
  }
  return literals;
}

std::vector<BitVector> Formula::constants() const {
  std::vector<BitVector> constants;
  for (const internal::Word& word : data().formula.words.value_or(std::vector<internal::Word>())) {
    std::vector<int> variables(word.width);
    std::iota(variables.begin(), variables.end(), word.first + 1);
    constants.push_back({word.name, std::move(variables), word.is_boolean});
  }
  return constants;
}

std::map<std::string, mpz_class> Formula::values(std::span<const int> sample) const {
  std::vector<Var> columns;
  for (const int literal : sample) columns.push_back(Lit::from_dimacs(literal).var());
  if (std::ranges::adjacent_find(columns, std::greater_equal()) != columns.end()) {
    throw std::invalid_argument("the literals of a sample must be in rising order");
  }
  std::map<std::string, mpz_class> values;
  if (!data().formula.words) return values;
  for (const internal::Field& field : fields_of(data().formula, columns)) {
    values[field.word.name] = value_of(field, sample);
  }
  return values;
}

std::vector<DiscreteVariable> Formula::discrete_variables() const {
  std::vector<DiscreteVariable> variables;
  for (const internal::DiscreteVariable& variable : data().formula.discrete_variables)
    variables.push_back({variable.name, variable.values, indicators_of(variable)});
  return variables;
}

std::map<std::string, std::string> Formula::discrete_values(std::span<const int> sample) const {
  std::map<std::string, std::string> values;
  for (const int literal : sample) {
    const auto* const owner = literal > 0 ? owner_of(data().formula, literal - 1) : nullptr;
    if (owner == nullptr) continue;
    const std::string& value = owner->values[literal - 1 - owner->first];
    if (values.try_emplace(owner->name, value).first->second != value) {
      throw std::invalid_argument(
          fmt::format("the sample gives {} two values", internal::quote_name(owner->name)));
    }
  }
  return values;
}

std::vector<int> Formula::load_evidence(const std::string& path,
                                        const std::stop_token& stop) const {
  const internal::CancellationScope scope(stop);
  const std::vector<Lit> indicators = read_evidence(open_path(path), data().formula);
  std::vector<int> numbers(indicators.size());
  std::ranges::transform(indicators, numbers.begin(), &Lit::dimacs);
  return numbers;
}

std::vector<std::string> Formula::warnings() const {
  std::vector<std::string> all = data().warnings;
  if (auto warning = data().formula.warning_of_idle_weights()) all.push_back(std::move(*warning));
  return all;
}

std::string Formula::dimacs() const { return internal::to_dimacs(data().formula); }

std::string Formula::save() const {
  const internal::Formula& formula = data().formula;
  const auto circuit = given_circuit(formula);
  return circuit ? saved_text(formula, circuit.get(), formula.compiled->assumptions)
                 : saved_text(formula);
}

void Formula::declare_variables(int count) {
  Var& declared = data().formula.variable_count;
  declared = std::max(declared, checked_variable_count(count));
}

void Formula::add_clause(const std::vector<int>& literals) { add_clauses(ended_by_zero(literals)); }

void Formula::add_clauses(std::span<const int> literals) {
  if (!literals.empty() && literals.back() != 0) {
    throw std::invalid_argument("the last clause does not end with 0");
  }
  append(data().formula, data().formula.clauses, literals);
}

void Formula::add_xor(const std::vector<int>& literals) {
  append(data().formula, data().formula.xors, ended_by_zero(literals));
}

void Formula::add_linear(const std::vector<int>& literals, Comparison comparison,
                         const mpz_class& bound, const std::vector<mpz_class>& coefficients) {
  if (!coefficients.empty() && coefficients.size() != literals.size()) {
    throw std::invalid_argument(fmt::format("there are {} literals, but {} coefficients",
                                            literals.size(), coefficients.size()));
  }
  internal::Formula& formula = data().formula;
  const auto [checked, variable_count] = literals_and_count(formula, literals);
  const auto unless = [&](Comparison other) {
    return comparison == other ? std::nullopt : std::optional(bound);
  };
  const Lit holds = formula.gates.count_within(checked, unless(Comparison::at_most),
                                               unless(Comparison::at_least), coefficients);
  formula.variable_count = variable_count;
  formula.require(holds, {0, linear_text(literals, comparison, bound, coefficients)});
}

void Formula::add_gate(int output, GateKind kind, const std::vector<int>& inputs) {
  internal::Formula& formula = data().formula;
  std::vector<int> numbers = inputs;
  numbers.push_back(output);
  auto [literals, variable_count] = literals_and_count(formula, numbers);
  const Lit defined = literals.back();
  literals.pop_back();
  internal::Netlist& gates = formula.gates;
  const Lit value = kind == GateKind::conjunction   ? gates.all_of(literals)
                    : kind == GateKind::disjunction ? gates.any_of(literals)
                                                    : gates.parity_of(literals);
  formula.variable_count = variable_count;
  const bool is_indicator = std::ranges::any_of(formula.discrete_variables, [&](const auto& each) {
    return each.first <= defined.var() && defined.var() < each.end();
  });
  constexpr std::array kinds{"and", "or", "xor"};
  formula.state({0, internal::excerpt(fmt::format("{} <=> {}({})", output,
                                                  kinds.at(static_cast<std::size_t>(kind)),
                                                  fmt::join(inputs, ", ")))},
                [&] {
                  // A definition could never be blamed, though this can rule out every value.
                  if (is_indicator) return formula.require(gates.equivalence(defined, value));
                  gates.define(defined.var(), defined.is_positive() ? value : ~value);
                });
}

void Formula::require(std::string_view expression) {
  internal::require_expression(expression, data().formula);
}

std::vector<int> Formula::add_discrete_variable(std::string_view name,
                                                const std::vector<std::string>& values) {
  std::vector<std::string> clean(values.size());
  std::ranges::transform(values, clean.begin(), internal::clean_name);
  data().builder().add_variable(data().formula, internal::clean_name(name), std::move(clean));
  return indicators_of(data().formula.discrete_variables.back());
}

void Formula::add_table(const std::vector<std::string>& variables,
                        const std::vector<double>& entries, TableKind kind) {
  internal::Formula& formula = data().formula;
  internal::TableBuilder& builder = data().builder();
  std::vector<std::uint32_t> scope;
  for (const std::string& variable : variables) {
    const std::string name = internal::clean_name(variable);
    const std::optional<std::uint32_t> place = builder.find(name);
    if (!place)
      throw std::invalid_argument("no discrete variable is named " + internal::quote_name(name));
    scope.push_back(*place);
  }
  internal::TableEntries exact = checked_entries(entries, builder.checked_size(formula, scope));
  if (kind == TableKind::conditional) exact.normalise_rows(check_rows(formula, scope, entries));
  builder.add_table(formula, std::move(scope), std::move(exact));
  if (!formula.weights) formula.weights.emplace();
}

void Formula::set_projection(const std::vector<int>& variables) {
  std::vector<Var> projection;
  projection.reserve(variables.size());
  for (const int number : variables) {
    projection.push_back(existing_variable(data().formula, number, "the projection names"));
  }
  std::ranges::sort(projection);
  projection.erase(std::unique(projection.begin(), projection.end()), projection.end());
  data().formula.projection = std::move(projection);
}

void Formula::set_weights(int variable, mpq_class if_true, mpq_class if_false) {
  set_complex_weights(variable, {std::move(if_true)}, {std::move(if_false)});
}

void Formula::set_complex_weights(int variable, ComplexWeight if_true, ComplexWeight if_false) {
  internal::Formula& formula = data().formula;
  const Var var = existing_variable(formula, variable, "weights are given for");
  for (mpq_class* part : {&if_true.real, &if_true.imaginary, &if_false.real, &if_false.imaginary}) {
    // GMP would end the process at the one, and miscalculate without the other.
    if (part->get_den() == 0) throw std::invalid_argument("a weight's denominator is 0");
    part->canonicalize();
  }
  if (!formula.weights) formula.weights.emplace();
  formula.weights->set(var,
                       {{if_true.real, if_true.imaginary}, {if_false.real, if_false.imaginary}});
}

void Formula::set_name(int variable, std::string_view name) {
  internal::Formula& formula = data().formula;
  const Var var = existing_variable(formula, variable, "a name is given for");
  if (owner_of(formula, var) != nullptr) {
    throw std::invalid_argument(fmt::format("variable {} is the indicator {}, and keeps that name",
                                            variable, internal::quote_name(formula.names.at(var))));
  }
  if (name.empty()) {
    formula.names.erase(var);
  } else {
    formula.names.insert_or_assign(var, internal::clean_name(name));
  }
}

}  // namespace quadrat
