#include "preprocess/techniques.hpp"

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "core/cancellation.hpp"
#include "core/grouped.hpp"
#include "preprocess/gates.hpp"

namespace quadrat::internal {
namespace {

class ExplicitSearch {
 public:
  /// The `given` variables are inputs whatever defines them.
  ExplicitSearch(const Cnf& cnf, std::vector<Var> given)
      : given_(std::move(given)),
        gates_(find_gates(cnf)),
        incidence_(cnf.incidence()),
        readers_(cnf.variable_count,
                 [&](auto emit) {
                   for (std::uint32_t id = 0; id < gates_.all().size(); ++id) {
                     for (const Var input : gates_.inputs(gates_.all()[id])) emit(input, id);
                   }
                 }),
        definitions_(cnf.variable_count, [&](auto emit) {
          for (const Gates::Gate& gate : gates_.all()) emit(gate.output, &gate);
        }) {}

  struct Choice {
    std::vector<Var> inputs;
    /// The variables that are functions of the inputs.
    std::vector<char> determined;
  };

  /// The best order is not known, and trying one takes linear time, so a few are tried.
  Choice choose_inputs(std::vector<Var> candidates) const {
    // Encoders tend to number a gate after its inputs.
    std::ranges::sort(candidates);
    Choice best = choose_in_order(candidates);
    const auto try_order = [&] {
      Choice choice = choose_in_order(likely_inputs_first(candidates));
      if (choice.inputs.size() <= best.inputs.size()) best = std::move(choice);
    };
    try_order();
    std::ranges::stable_sort(candidates, std::greater{}, [&](Var var) { return incidence_[var]; });
    try_order();
    // Padoa's test does far better on busy variables, so they win a near tie.
    Choice busiest = choose_in_order(candidates);
    return 10 * busiest.inputs.size() <= 11 * best.inputs.size() ? busiest : best;
  }

 private:
  enum class Likelihood : std::uint8_t { surely_input, either, surely_output };

  Likelihood likelihood(Var var) const {
    if (definitions_[var].empty()) return Likelihood::surely_input;
    const bool has_directed = std::ranges::any_of(definitions_[var], [](const Gates::Gate* gate) {
      return gate->kind == Gates::Kind::directed;
    });
    return has_directed ? Likelihood::surely_output : Likelihood::either;
  }

  std::vector<Var> likely_inputs_first(std::vector<Var> candidates) const {
    std::ranges::stable_sort(candidates, {}, [&](Var var) { return likelihood(var); });
    return candidates;
  }

  /// Takes as an input each candidate that the earlier ones do not determine through gates.
  Choice choose_in_order(const std::vector<Var>& candidates) const {
    throw_if_cancelled();
    Choice choice{{}, std::vector<char>(incidence_.size())};
    std::vector<std::uint32_t> missing_inputs(gates_.all().size());
    std::ranges::transform(gates_.all(), missing_inputs.begin(), &Gates::Gate::input_count);

    std::vector<Var> pending;
    const auto determine = [&](Var first) {
      for (pending.push_back(first); !pending.empty();) {
        const Var var = pending.back();
        pending.pop_back();
        if (std::exchange(choice.determined[var], 1) != 0) continue;
        for (const std::uint32_t id : readers_[var]) {
          if (--missing_inputs[id] == 0) pending.push_back(gates_.all()[id].output);
        }
      }
    };
    for (const Gates::Gate& gate : gates_.all()) {
      if (gate.input_count == 0) determine(gate.output);
    }
    for (const Var var : given_) determine(var);
    for (const Var var : candidates) {
      if (choice.determined[var] == 0) choice.inputs.push_back(var);
      determine(var);
    }
    drop_greedily(choice.inputs);
    return choice;
  }

  /// The paper's greedy pass. It catches a variable that was chosen before those that define it.
  /// All of a gate's inputs must still be in the set, or definitions could form a cycle.
  void drop_greedily(std::vector<Var>& inputs) const {
    std::vector<char> in_set(incidence_.size());
    for (const Var var : given_) in_set[var] = 1;
    for (const Var var : inputs) in_set[var] = 1;
    const auto is_in_set = [&](Var var) { return in_set[var] != 0; };
    const auto is_usable = [&](const Gates::Gate* gate) {
      return std::ranges::all_of(gates_.inputs(*gate), is_in_set);
    };
    std::vector<Var> rarest_first = inputs;
    std::ranges::stable_sort(rarest_first, {}, [&](Var var) { return incidence_[var]; });
    for (const Var var : rarest_first) {
      if (std::ranges::any_of(definitions_[var], is_usable)) in_set[var] = 0;
    }
    std::erase_if(inputs, std::not_fn(is_in_set));
  }

  std::vector<Var> given_;
  Gates gates_;
  std::vector<std::uint32_t> incidence_;
  Grouped<std::uint32_t> readers_;
  Grouped<const Gates::Gate*> definitions_;
};

}  // namespace

void drop_gate_outputs(Reduction& reduction) {
  std::vector<Var> weighted;
  std::vector<Var> candidates;
  for (const Var var : reduction.support()) {
    (reduction.role(var) == Role::weighted ? weighted : candidates).push_back(var);
  }
  auto [inputs, determined] = ExplicitSearch(reduction.cnf(), weighted).choose_inputs(candidates);
  inputs.insert(inputs.begin(), weighted.begin(), weighted.end());
  for (const Var var : inputs) determined[var] = 0;
  for (Var var = 0; var < determined.size(); ++var) {
    if (determined[var] != 0) reduction.mark_defined(var);
  }
  reduction.order_support(inputs);
}

}  // namespace quadrat::internal
