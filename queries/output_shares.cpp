#include "queries/output_shares.hpp"

#include <bit>
#include <utility>

#include "circuit/shares.hpp"
#include "circuit/whole_weights.hpp"
#include "counter/diagram/diagram_race.hpp"

namespace quadrat::internal {

bool has_output_shares(const Formula& formula) {
  if (formula.outputs.empty() || formula.projected_count() != formula.outputs.front()) return false;
  return formula.projection->empty() || formula.projection->back() < formula.outputs.front();
}

ExactCounter counter_by_diagrams(const Formula& formula, double work, std::size_t bytes) {
  return [&formula, work, bytes, weights = WholeWeights(formula).literals](
             const Assumptions& assumptions) mutable -> std::optional<mpq_class> {
    const Formula conditioned = assuming(formula, assumptions);
    DiagramRace race(conditioned, bytes);
    const Diagram* const diagram = race.work(work);
    work -= race.spent();
    if (diagram == nullptr) return std::nullopt;
    return diagram->count(weights);
  };
}

std::optional<Marginals> exact_output_shares(const Formula& formula, const Assumptions& assumptions,
                                             const ExactCounter& count) {
  const std::optional<mpq_class> all = count(assumptions);
  if (!all || *all == 0) return std::nullopt;
  Marginals found{{}, true};
  for (const Var output : formula.outputs) {
    Assumptions with_output = assumptions;
    with_output.push_back(Lit::positive(output));
    normalise(with_output);
    const std::optional<mpq_class> part = count(with_output);
    if (!part) return std::nullopt;
    add_share(found, {WideFloat::of(mpq_class(*part / *all)), part == all});
  }
  return found;
}

OutputFrequencies::OutputFrequencies(const Formula& formula)
    : formula_(formula),
      columns_(GateGraph(formula.gates, formula.variable_count).size()),
      totals_{std::vector<double>(formula.outputs.size())} {}

void OutputFrequencies::add(std::span<const Lit> inputs) {
  for (const Lit lit : inputs)
    columns_[lit.var()] = columns_[lit.var()] << 1U | (lit.is_positive() ? 1 : 0);
  if (++waiting_ == 64) simulate();
}

// The outputs depend only on the file's own gates, which are all conjunctions of its inputs.
void OutputFrequencies::simulate() {
  const GateGraph graph(formula_.gates, formula_.variable_count);
  const auto conjunction_at = [&](std::size_t node) {
    Column all = ~Column{0};
    for (const Lit input : graph.inputs(node)) {
      const Column column = columns_[graph.node_of(input)];
      all &= input.is_positive() ? column : ~column;
    }
    return all;
  };
  for (std::size_t node = formula_.variable_count; node < graph.size(); ++node)
    columns_[node] = conjunction_at(node);
  for (std::size_t place = 0; place < formula_.outputs.size(); ++place)
    totals_.shares[place] +=
        std::popcount(conjunction_at(formula_.outputs[place]) << (64 - waiting_));
  totals_.samples += std::exchange(waiting_, 0);
}

Marginals OutputFrequencies::shares() && {
  if (waiting_ > 0) simulate();
  for (double& share : totals_.shares) share /= static_cast<double>(totals_.samples);
  return std::move(totals_);
}

}  // namespace quadrat::internal
