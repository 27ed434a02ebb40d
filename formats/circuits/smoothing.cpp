#include "formats/circuits/smoothing.hpp"

#include <algorithm>
#include <utility>

#include "circuit/rewriting.hpp"
#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

/// The gates that the root leads to, as ANDs and ORs.
class NnfGates {
 public:
  explicit NnfGates(const Nnf& nnf)
      : nnf_(nnf),
        places_(nnf.variable_count),
        uses_(nnf.gates.gate_count()),
        is_or_(uses_.size()),
        is_below_and_(uses_.size()) {
    for (Var place = 0; place < nnf.variables.size(); ++place)
      places_[nnf.variables[place]] = place;
    note_use(nnf.root, true);
    for (Var id = nnf.gates.gate_count(); id-- > 0;) {
      if (uses_[id] > 0) for_each_input(id, [&](Lit input) { note_use(input, !is_or_[id]); });
    }
  }

  static Var id_of(Lit gate) { return gate.var() - Netlist::first_gate; }
  Var size() const { return static_cast<Var>(uses_.size()); }
  std::uint32_t uses(Var id) const { return uses_[id]; }
  bool is_or(Var id) const { return is_or_[id]; }
  /// It is an AND that only one OR uses.
  bool is_branch(Var id) const { return !is_or_[id] && !is_below_and_[id] && uses_[id] == 1; }
  Lit by_place(Lit lit) const { return lit.renamed(places_[lit.var()]); }

  void for_each_input(Var id, auto visit) const {
    for (const Lit input : nnf_.gates.inputs(Netlist::first_gate + id))
      visit(is_or_[id] ? ~input : input);
  }

 private:
  void note_use(Lit lit, bool is_by_and) {
    if (!Netlist::is_gate(lit)) return;
    ++uses_[id_of(lit)];
    is_or_[id_of(lit)] = !lit.is_positive();
    if (is_by_and) is_below_and_.set(id_of(lit));
  }

  const Nnf& nnf_;
  std::vector<Var> places_;
  std::vector<std::uint32_t> uses_;
  Bits is_or_;
  Bits is_below_and_;
};

/// Adds the gates of an NNF in their order. `lacking(input, add)` calls `add(place)` for each
/// variable that an input of the present OR lacks.
class CircuitAssembler {
 public:
  CircuitAssembler(const NnfGates& gates, Var variable_count)
      : gates_(gates), circuit_(variable_count), free_(variable_count), nodes_(gates.size()) {}

  void add(Var id, auto lacking) {
    throw_if_cancelled();
    if (gates_.is_branch(id)) return;
    if (!gates_.is_or(id)) {
      first_.clear();
      gates_.for_each_input(id, [&](Lit input) { first_.push_back(node_of(input)); });
      nodes_[id] = circuit_.add_gate(first_);
      return;
    }
    bool is_first = true;
    gates_.for_each_input(id, [&](Lit input) {
      fill(is_first ? first_ : second_, input, lacking);
      if (!std::exchange(is_first, false))
        first_ = {nodes_[id] = circuit_.add_gate(first_, second_)};
    });
  }

  Circuit finish(Lit root, auto lacking) && {
    fill(first_, root, lacking);
    circuit_.add_gate(first_);
    return std::move(circuit_);
  }

 private:
  Circuit::Node node_of(Lit lit) const {
    return Netlist::is_gate(lit) ? nodes_[NnfGates::id_of(lit)] : gates_.by_place(lit).index();
  }

  void fill(std::vector<Circuit::Node>& branch, Lit input, auto lacking) {
    branch.clear();
    const auto add_input = [&](Lit lit) { branch.push_back(node_of(lit)); };
    const bool is_opened = Netlist::is_gate(input) && gates_.is_branch(NnfGates::id_of(input));
    is_opened ? gates_.for_each_input(NnfGates::id_of(input), add_input) : add_input(input);
    lacking(input, [&](std::size_t place) {
      if (!free_[place]) free_[place] = add_free_variable(circuit_, static_cast<Var>(place));
      branch.push_back(*free_[place]);
    });
  }

  const NnfGates& gates_;
  Circuit circuit_;
  std::vector<std::optional<Circuit::Node>> free_;
  std::vector<Circuit::Node> nodes_;
  std::vector<Circuit::Node> first_;
  std::vector<Circuit::Node> second_;
};

class Smoother {
 public:
  explicit Smoother(const Nnf& nnf)
      : nnf_(nnf), gates_(nnf), assembler_(gates_, variable_count()), scopes_(gates_.size()) {}

  std::optional<SmoothedCircuit> run() && {
    for (Var id = 0; id < gates_.size(); ++id) {
      if (gates_.uses(id) == 0) continue;
      Scope& scope = scopes_[id] = blank_scope();
      scope.uses_left = gates_.uses(id);
      if (gates_.is_or(id)) {
        join_or(id, scope);
      } else if (!join_and(id, scope)) {
        return std::nullopt;
      }
      assembler_.add(id, lacking_from(scope.variables));
      gates_.for_each_input(id, [&](Lit input) {
        if (Netlist::is_gate(input) && --scopes_[NnfGates::id_of(input)].uses_left == 0)
          scopes_[NnfGates::id_of(input)] = {};
      });
    }
    result_.circuit =
        std::move(assembler_).finish(nnf_.root, lacking_from(~Bits(variable_count())));
    return std::move(result_);
  }

 private:
  /// The variables of a node, and those that are true or false in all of its solutions.
  struct Scope {
    Bits variables;
    Bits always_true;
    Bits always_false;
    std::uint32_t uses_left = 0;
  };

  Var variable_count() const { return static_cast<Var>(nnf_.variables.size()); }
  Scope blank_scope() const {
    return {Bits(variable_count()), Bits(variable_count()), Bits(variable_count())};
  }

  /// Returns whether its variables are new to the scope.
  bool include(Scope& scope, Lit input) const {
    if (!Netlist::is_gate(input)) {
      const Var place = gates_.by_place(input).var();
      (input.is_positive() ? scope.always_true : scope.always_false).set(place);
      return !scope.variables.test_set(place);
    }
    const Scope& other = scopes_[NnfGates::id_of(input)];
    const bool are_new = !scope.variables.intersects(other.variables);
    scope.variables |= other.variables;
    scope.always_true |= other.always_true;
    scope.always_false |= other.always_false;
    return are_new;
  }

  Scope scope_of(Lit input) const {
    Scope scope = blank_scope();
    include(scope, input);
    return scope;
  }

  bool join_and(Var id, Scope& scope) const {
    bool is_decomposable = true;
    gates_.for_each_input(id, [&](Lit input) { is_decomposable &= include(scope, input); });
    return is_decomposable;
  }

  void join_or(Var id, Scope& scope) {
    constexpr std::size_t most_compared = 256;
    std::vector<Scope> earlier;
    scope.always_true.set();
    scope.always_false.set();
    gates_.for_each_input(id, [&](Lit input) {
      Scope own = scope_of(input);
      scope.variables |= own.variables;
      scope.always_true &= own.always_true;
      scope.always_false &= own.always_false;
      const auto is_excluded = [&](const Scope& other) {
        return own.always_true.intersects(other.always_false) ||
               own.always_false.intersects(other.always_true);
      };
      result_.has_only_decisions = result_.has_only_decisions && earlier.size() < most_compared &&
                                   std::ranges::all_of(earlier, is_excluded);
      if (result_.has_only_decisions) earlier.push_back(std::move(own));
    });
  }

  struct Lacking {
    Smoother& owner;
    const Bits& all;

    void operator()(Lit input, auto add) const {
      const Bits lacking = all - owner.scope_of(input).variables;
      owner.result_.was_smooth &= lacking.none();
      for_each_set_bit(lacking, add);
    }
  };
  Lacking lacking_from(const Bits& all) { return {*this, all}; }

  const Nnf& nnf_;
  NnfGates gates_;
  CircuitAssembler assembler_;
  /// Only those that are still needed are kept.
  std::vector<Scope> scopes_;
  SmoothedCircuit result_;
};

bool has_even_variable_counts(const Circuit& circuit) {
  std::vector<std::uint64_t> counts(circuit.size(), 1);
  Bits is_present(circuit.variable_count());
  const auto count_of = [&](Circuit::Branch branch) {
    std::uint64_t count = 0;
    for (const Circuit::Node input : branch) {
      count += counts[input];
      if (circuit.is_literal(input)) is_present.set(Lit::from_index(input).var());
    }
    return count;
  };
  for (Circuit::Node gate = circuit.first_gate(); gate < circuit.size(); ++gate) {
    counts[gate] = count_of(circuit.branch(gate, 0));
    if (counts[gate] > circuit.variable_count()) return false;
    if (circuit.branch_count(gate) == 2 && count_of(circuit.branch(gate, 1)) != counts[gate])
      return false;
  }
  return counts.back() == circuit.variable_count() && is_present.all();
}

}  // namespace

std::optional<SmoothedCircuit> smoothed(const Nnf& nnf) {
  if (nnf.root == ~Netlist::truth)
    return SmoothedCircuit{Circuit(static_cast<Var>(nnf.variables.size()))};
  return Smoother(nnf).run();
}

std::optional<Circuit> as_written(const Nnf& nnf) {
  const auto variable_count = static_cast<Var>(nnf.variables.size());
  if (nnf.root == ~Netlist::truth) return Circuit(variable_count);
  const NnfGates gates(nnf);
  CircuitAssembler assembler(gates, variable_count);
  const auto none = [](Lit, auto) {};
  for (Var id = 0; id < gates.size(); ++id) {
    if (gates.uses(id) > 0) assembler.add(id, none);
  }
  Circuit circuit = std::move(assembler).finish(nnf.root, none);
  return has_even_variable_counts(circuit) ? std::optional(std::move(circuit)) : std::nullopt;
}

}  // namespace quadrat::internal
