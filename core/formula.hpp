#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/clause_list.hpp"
#include "core/feature_tree.hpp"
#include "core/gates/netlist.hpp"
#include "core/origins.hpp"
#include "core/table.hpp"
#include "core/weights.hpp"

namespace quadrat::internal {

/// Leaves room for a second copy of the formula below the SAT solver's own limit of 2^28.
inline constexpr Var max_variable_count = 50'000'000;
/// Counting each clause's closing 0. They are indexed with 32 bits, with room for what
/// preprocessing adds.
inline constexpr std::size_t max_literal_count = 400'000'000;

inline bool is_natural(const mpq_class& number) { return number >= 0 && number.get_den() == 1; }

/// A constant of an SMT-LIB formula. Its bits are consecutive variables, the lowest first.
struct Word {
  std::string name;
  Var first = 0;
  Var width = 1;
  bool is_boolean = false;

  bool operator==(const Word&) const = default;
};

/// A question about a fault tree is about its top event, unless it assumes a gate in its place.
struct FaultTree {
  /// The variables of its gates.
  Var first_gate = 0;
  Var end = 0;
  /// The gates that no other uses. There are none once the event of interest is required.
  std::vector<Var> top_events = {};

  bool operator==(const FaultTree&) const = default;
};

/// The sum of the coefficients whose literals hold, which may be those of gates. A constant has the
/// literal that always does.
using LinearForm = std::vector<std::pair<mpq_class, Lit>>;

struct Objective {
  LinearForm terms;
  bool is_maximised = false;

  bool operator==(const Objective&) const = default;
};

class Circuit;

/// A circuit that has come with a formula. It holds for as long as no constraint is added.
struct CompiledForm {
  std::shared_ptr<const Circuit> circuit;
  /// The formula's variable for each of the circuit's, in rising order.
  std::vector<Var> variables;
  /// Under which it was compiled.
  std::vector<Lit> assumptions;
  /// Any other variable from this one on is free.
  Var first_unconstrained;
  std::size_t constraint_count;

  bool operator==(const CompiledForm&) const = default;
};

/// A problem as the user states it.
struct Formula {
  Var variable_count = 0;
  ClauseList clauses;
  /// The XOR of each list of literals is true.
  ClauseList xors;
  /// In rising order. Without one, all variables count.
  std::optional<std::vector<Var>> projection;
  /// Left by a preprocessor: the count is this many times the number of solutions. Without
  /// weights it is a natural number.
  mpq_class multiplier = 1;
  /// With these, the count is the sum of the solutions' weights.
  std::optional<Weights> weights;
  /// Valid UTF-8, not empty, and free of control characters. Two variables may share one.
  std::map<Var, std::string> names = {};
  /// Only from SMT-LIB. In rising order, with no variable between them.
  std::optional<std::vector<Word>> words = {};
  /// In rising order of their indicators.
  std::vector<DiscreteVariable> discrete_variables = {};
  /// Without `weights`, their entries are all 0 or 1.
  std::vector<Table> tables = {};
  Netlist gates = {};
  std::optional<FeatureTree> features = {};
  /// Of a circuit, in rising order. The gates define them, and all variables before them are
  /// inputs.
  std::vector<Var> outputs = {};
  std::optional<FaultTree> fault_tree = {};
  /// Its format knows the variables only by name, so names are printed, and go before numbers.
  bool is_known_by_names = false;
  std::optional<Objective> objective = {};
  std::optional<CompiledForm> compiled = {};
  Origins origins = {};

  Extent extent() const {
    return {clauses.size(), xors.size(), static_cast<std::uint32_t>(gates.required().size()),
            static_cast<std::uint32_t>(tables.size())};
  }
  /// It grows with anything that could rule out a solution.
  std::size_t constraint_count() const {
    return std::size_t{clauses.size()} + xors.size() + gates.required().size() +
           gates.definitions().size() + tables.size() + discrete_variables.size();
  }
  /// All constraints that `add` adds are one statement.
  void state(Origin origin, auto add) {
    const Extent begin = extent();
    add();
    if (extent() != begin) origins.statements.add({begin, extent(), std::move(origin)});
  }
  /// A variable's literal or a gate's.
  void require(Lit lit) { gates.require(lit, clauses); }
  void require(Lit lit, Origin origin) {
    state(std::move(origin), [&] { require(lit); });
  }
  /// Throws Unsupported if the projection drops the probability of a fault tree's event.
  void require_all_basic_events() const;
  /// The top event that a question with these assumptions is about, if there is one. Throws
  /// Unsupported if there are several.
  std::optional<Lit> top_event_under(std::span<const Lit> assumptions) const;

  std::vector<Var> all_variables() const {
    std::vector<Var> all(variable_count);
    std::iota(all.begin(), all.end(), Var{0});
    return all;
  }
  std::vector<Var> projected_variables() const {
    return projection ? *projection : all_variables();
  }
  std::size_t projected_count() const { return projection ? projection->size() : variable_count; }
  Var projected_variable(Var place) const { return projection ? (*projection)[place] : place; }
  /// The inverse, for a projected variable.
  Var place_of(Var var) const {
    if (!projection) return var;
    return static_cast<Var>(std::ranges::lower_bound(*projection, var) - projection->begin());
  }
  bool is_projected(Var var) const {
    return !projection || std::ranges::binary_search(*projection, var);
  }
  /// Or discrete variables, which are as good as a table of ones.
  bool has_tables() const { return !discrete_variables.empty() || !tables.empty(); }
  /// Then its count may be rounded or estimated unless the user asks for the exact engines.
  bool has_weighted_tables() const { return weights && !tables.empty(); }
  /// The indicators of weighted tables that are not projected, in rising order. They are summed
  /// over all the same, since a table's weight needs their values.
  std::vector<Var> summed_outside_projection() const;
  /// The indicators that select an entry of a table.
  std::vector<Lit> indicators_of(const Table& table, std::size_t index) const;
  /// About how many literals it has once its tables and gates are spelt out.
  std::size_t size_as_clauses() const;
  bool is_complex() const { return weights && weights->is_complex; }
  ComplexFraction complex_multiplier() const {
    return {multiplier, weights ? weights->imaginary_multiplier : 0};
  }

  /// As the Model Counting Competition names it.
  std::string_view type() const {
    if (is_complex()) return "amc-complex";
    if (weights) return projection ? "pwmc" : "wmc";
    return projection ? "pmc" : "mc";
  }
  /// Among the projected variables.
  std::optional<Var> first_negative_weight() const;
  /// Throws Unsupported unless every weight can be taken as a chance.
  void require_chances() const;
  /// The negation of each projected literal that weighs 0, in rising order.
  std::vector<Lit> ruling_out_weightless() const;
  std::optional<std::string> warning_of_idle_weights() const;
  /// Of literals in rising order.
  std::optional<Var> first_projected_without_value(std::span<const Lit> literals) const;

  bool operator==(const Formula&) const = default;
};

}  // namespace quadrat::internal
