#include "core/gates/gate_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

Signal negated_if(bool condition, Signal signal) { return condition ? ~signal : signal; }

[[noreturn]] void fail_above_clause_limits() {
  throw std::invalid_argument(
      fmt::format("the clauses are above the limit of {} variables or {} literals",
                  max_variable_count, max_literal_count));
}

}  // namespace

Signal GateBuilder::input() { return append({}); }

Signal GateBuilder::both(Signal a, Signal b) {
  if (b < a) std::swap(a, b);
  if (a == never || a == ~b) return never;
  if (a == always || a == b) return b;
  return shared({Kind::conjunction, {a, b, always}});
}

Signal GateBuilder::differ(Signal a, Signal b) {
  if (b < a) std::swap(a, b);
  if (a.var() == always.var()) return negated_if(a == always, b);
  if (a.var() == b.var()) return a == b ? never : always;
  const bool is_negated = a.is_positive() != b.is_positive();
  a = Signal::positive(a.var());
  b = Signal::positive(b.var());
  if (const auto& [kind, inputs] = gates_[b.var()]; kind == Kind::parity) {
    if (inputs[0] == a || inputs[1] == a) return negated_if(is_negated, inputs[inputs[0] == a]);
  }
  return negated_if(is_negated, shared({Kind::parity, {a, b, always}}));
}

Signal GateBuilder::if_then_else(Signal condition, Signal then, Signal otherwise) {
  if (!condition.is_positive()) return if_then_else(~condition, otherwise, then);
  if (condition == always || then == otherwise) return then;
  if (then == always || then == condition) return either(condition, otherwise);
  if (then == never || then == ~condition) return both(~condition, otherwise);
  if (otherwise == never || otherwise == condition) return both(condition, then);
  if (otherwise == always || otherwise == ~condition) return either(~condition, then);
  if (then == ~otherwise) return differ(condition, otherwise);
  if (!then.is_positive()) return ~if_then_else(condition, ~then, ~otherwise);
  return shared({Kind::choice, {condition, then, otherwise}});
}

Signal GateBuilder::majority(Signal a, Signal b, Signal c) {
  std::array inputs{a, b, c};
  std::ranges::sort(inputs);
  const auto [low, middle, high] = inputs;
  if (low == middle || middle == high) return middle;
  if (low == ~middle) return high;
  if (middle == ~high) return low;
  if (!low.is_positive()) return ~majority(~low, ~middle, ~high);
  return low == always ? either(middle, high) : shared({Kind::majority, inputs});
}

Signal GateBuilder::all_of(std::span<const Signal> signals) {
  Signal all = always;
  for (const Signal signal : signals) all = both(all, signal);
  return all;
}

Signal GateBuilder::any_of(std::span<const Signal> signals) {
  Signal any = never;
  for (const Signal signal : signals) any = either(any, signal);
  return any;
}

Signal GateBuilder::append(const Gate& gate) {
  if (gates_.size() > max_variable_count) fail_above_clause_limits();
  gates_.push_back(gate);
  return Signal::positive(static_cast<Var>(gates_.size() - 1));
}

Signal GateBuilder::shared(const Gate& gate) {
  if (slots_.size() < 2 * gates_.size()) {
    slots_.assign(std::bit_ceil(2 * gates_.size() + 1), 0);
    for (Var place = 0; place < gates_.size(); ++place) {
      if (gates_[place].kind != Kind::input) slot_of(gates_[place]) = place;
    }
  }
  Var& slot = slot_of(gate);
  if (slot == 0) slot = append(gate).var();
  return Signal::positive(slot);
}

Var& GateBuilder::slot_of(const Gate& gate) {
  auto hash = static_cast<std::uint64_t>(gate.kind);
  for (const Signal input : gate.inputs) {
    hash = (std::rotl(hash, 29) ^ input.index()) * 0x9e3779b97f4a7c15;
  }
  for (hash >>= 32U;; ++hash) {
    Var& slot = slots_[hash & (slots_.size() - 1)];
    if (slot == 0 || gates_[slot] == gate) return slot;
  }
}

/// A conjunction that is used only once, and as part of a larger conjunction or of a required
/// clause, is merged into that and gets no variable.
class GateBuilder::ClauseWriter {
 public:
  ClauseWriter(const std::vector<Gate>& gates, Formula& formula)
      : gates_(gates), formula_(formula), uses_(gates.size()), literals_(gates.size()) {}

  void write(std::span<const Signal> required, std::span<const Signal> variables) {
    const std::vector<Signal> conjuncts = conjuncts_of(required);
    for (const Signal conjunct : conjuncts) use(~conjunct, true);
    for (Var var = 0; var < variables.size(); ++var) {
      use(variables[var], false);
      const Var place = variables[var].var();
      if (place != 0 && gates_[place].kind == Kind::input && !literals_[place]) {
        literals_[place] = variables[var].renamed(var);
      }
    }
    for (std::size_t place = gates_.size(); place-- > 0;) {
      if (uses_[place] == Use::none) continue;
      const auto& [kind, inputs] = gates_[place];
      for (const Signal input : inputs) use(input, kind == Kind::conjunction);
    }
    for (Var place = 0; place < gates_.size(); ++place) {
      if (uses_[place] == Use::variable && gates_[place].kind != Kind::input) define(place);
    }
    for (const Signal conjunct : conjuncts) add(negations_of_parts({~conjunct}));
    for (Var var = 0; var < variables.size(); ++var) {
      const Signal signal = variables[var];
      add(std::array{signal}, Lit::negative(var));
      add(std::array{~signal}, Lit::positive(var));
    }
  }

 private:
  enum class Use : std::uint8_t { none, merged, variable };

  bool is_conjunction(Signal signal) const {
    return signal.is_positive() && gates_[signal.var()].kind == Kind::conjunction;
  }

  std::vector<Signal> conjuncts_of(std::span<const Signal> required) const {
    std::vector<Signal> conjuncts;
    std::vector<bool> is_seen(2 * gates_.size());
    for (std::vector pending(required.rbegin(), required.rend()); !pending.empty();) {
      const Signal signal = pending.back();
      pending.pop_back();
      if (is_seen[signal.index()]) continue;
      is_seen[signal.index()] = true;
      const auto& inputs = gates_[signal.var()].inputs;
      if (is_conjunction(signal)) {
        pending.insert(pending.end(), {inputs[1], inputs[0]});
      } else {
        conjuncts.push_back(signal);
      }
    }
    return conjuncts;
  }

  void use(Signal signal, bool may_merge) {
    Use& use = uses_[signal.var()];
    use = may_merge && use == Use::none && is_conjunction(signal) ? Use::merged : Use::variable;
  }

  /// The parts of a merged conjunction are its inputs' parts, and any other signal is its own.
  std::vector<Signal> negations_of_parts(std::vector<Signal> pending) const {
    std::vector<Signal> negations;
    while (!pending.empty()) {
      const Signal signal = pending.back();
      pending.pop_back();
      const auto& inputs = gates_[signal.var()].inputs;
      if (uses_[signal.var()] == Use::merged) {
        pending.insert(pending.end(), {inputs[1], inputs[0]});
      } else {
        negations.push_back(~signal);
      }
    }
    return negations;
  }

  void define(Var place) {
    throw_if_cancelled();
    const Lit output = Lit::positive(formula_.variable_count++);
    literals_[place] = output;
    const auto [a, b, c] = gates_[place].inputs;
    const auto implies = [&](Signal first, Signal second, Lit value) {
      add(std::array{~first, ~second}, value);
    };
    switch (gates_[place].kind) {
      case Kind::conjunction: {
        const std::vector<Signal> negations = negations_of_parts({b, a});
        for (const Signal negation : negations) add(std::array{~negation}, ~output);
        return add(negations, output);
      }
      case Kind::majority:
        for (const auto& [first, second] : {std::pair(a, b), std::pair(a, c), std::pair(b, c)}) {
          implies(first, second, output);
          implies(~first, ~second, ~output);
        }
        return;
      default:
        const bool is_parity = gates_[place].kind == Kind::parity;
        for (const auto& [guard, value] :
             {std::pair(a, is_parity ? ~b : b), std::pair(~a, is_parity ? b : c)}) {
          implies(guard, value, output);
          implies(guard, ~value, ~output);
        }
    }
  }

  void add(std::span<const Signal> signals, std::optional<Lit> further = {}) {
    clause_.clear();
    if (further) clause_.push_back(*further);
    for (const Signal signal : signals) {
      if (signal == always) return;
      if (signal == never) continue;
      clause_.push_back(negated_if(!signal.is_positive(), literals_[signal.var()].value()));
    }
    if (normalise(clause_)) formula_.clauses.add(clause_);
    if (formula_.variable_count > max_variable_count ||
        formula_.clauses.literals().size() + formula_.clauses.size() > max_literal_count) {
      fail_above_clause_limits();
    }
  }

  const std::vector<Gate>& gates_;
  Formula& formula_;
  std::vector<Use> uses_;
  std::vector<std::optional<Lit>> literals_;
  std::vector<Lit> clause_;
};

void GateBuilder::write_clauses(std::span<const Signal> required, std::span<const Signal> variables,
                                Formula& formula) const {
  ClauseWriter(gates_, formula).write(required, variables);
}

}  // namespace quadrat::internal
