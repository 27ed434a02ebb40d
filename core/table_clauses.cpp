#include "core/table_clauses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "core/cancellation.hpp"
#include "core/product.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

/// The commonest entry other than 0, or 1 if there is none.
mpq_class commonest_of(const std::vector<mpq_class>& entries) {
  std::map<mpq_class, std::size_t> uses{{1, 0}};
  for (const mpq_class& entry : entries) {
    if (entry != 0) ++uses[entry];
  }
  return std::ranges::max_element(uses, {}, [](const auto& use) { return use.second; })->first;
}

/// The first encoding of Chavira and Darwiche (Artificial Intelligence, 2008): an entry has a
/// weighted variable that is the AND of its indicators, unless it is 0 or can be factored out.
class TableEncoder {
 public:
  TableEncoder(const Formula& formula, Weighting weighting)
      : formula_(formula), encoded_(formula), projection_(formula.projected_variables()) {
    encoded_.discrete_variables.clear();
    encoded_.tables.clear();
    if (weighting == Weighting::drop) encoded_.weights.reset();
  }

  Formula encode() && {
    for (const DiscreteVariable& variable : formula_.discrete_variables) add_exactly_one(variable);
    for (const Table& table : formula_.tables) add_table(table);
    if (encoded_.weights) {
      if (const mpq_class factor = common_factor_.value(); factor != 1) add_weight({}, factor);
      for (const Var var : formula_.summed_outside_projection()) count_too(var, 1);
      std::ranges::sort(projection_);
    }
    if (formula_.projection || projection_.size() < encoded_.variable_count) {
      encoded_.projection = std::move(projection_);
    }
    return std::move(encoded_);
  }

 private:
  void add_exactly_one(const DiscreteVariable& variable) {
    constexpr Var most_for_pairs = 16;
    std::vector<Lit> indicators;
    for (Var var = variable.first; var < variable.end(); ++var)
      indicators.push_back(Lit::positive(var));
    add(indicators);
    // A helper stands for the OR of a group, and joins the next one.
    std::vector<Lit> group;
    for (const Lit indicator : indicators) {
      if (group.size() == most_for_pairs) {
        for (Lit& member : group) member = ~member;
        group = {~add_and(group)};
      }
      for (const Lit other : group) add(std::array{~other, ~indicator});
      group.push_back(indicator);
    }
  }

  void add_table(const Table& table) {
    const TableEntries& entries = *table.entries;
    const std::vector<mpq_class> exact = entries.exact(0, encoded_.weights ? entries.size() : 0);
    const mpq_class commonest = commonest_of(exact);
    common_factor_.multiply_by(commonest);
    for (std::size_t index = 0; index < entries.size(); ++index) {
      throw_if_cancelled();
      if (entries.is_zero(index)) {
        std::vector<Lit> clause = formula_.indicators_of(table, index);
        for (Lit& lit : clause) lit = ~lit;
        add(clause);
      } else if (encoded_.weights && exact[index] != commonest) {
        add_weight(formula_.indicators_of(table, index), exact[index] / commonest);
      }
    }
  }

  void add_weight(const std::vector<Lit>& condition, const mpq_class& weight) {
    count_too(add_and(condition).var(), weight);
  }

  void count_too(Var var, const mpq_class& weight_if_true) {
    projection_.push_back(var);
    encoded_.weights->set(var, {weight_if_true, 1});
  }

  Lit add_and(const std::vector<Lit>& inputs) {
    const Lit output = Lit::positive(encoded_.variable_count++);
    std::vector<Lit> sufficient{output};
    for (const Lit input : inputs) {
      add(std::array{~output, input});
      sufficient.push_back(~input);
    }
    add(sufficient);
    return output;
  }

  void add(Clause clause) {
    ClauseList& clauses = encoded_.clauses;
    if (encoded_.variable_count > max_variable_count ||
        clauses.literals().size() + clauses.size() + clause.size() >= max_literal_count) {
      throw Unsupported(fmt::format(
          "as clauses, the tables would be above the limit of {} variables or {} literals",
          max_variable_count, max_literal_count));
    }
    clauses.add(clause);
  }

  const Formula& formula_;
  Formula encoded_;
  std::vector<Var> projection_;
  Product<mpq_class> common_factor_;
};

}  // namespace

Formula with_tables_as_clauses(const Formula& formula, Weighting weighting) {
  return TableEncoder(formula, weighting).encode();
}

}  // namespace quadrat::internal
