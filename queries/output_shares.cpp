#include "queries/output_shares.hpp"

#include "circuit/shares.hpp"
#include "circuit/whole_weights.hpp"
#include "counter/diagram/diagram_race.hpp"

namespace quadrat::internal {

bool has_output_shares(const Formula& formula) {
  if (formula.outputs.empty() || formula.projected_count() != formula.outputs.front()) return false;
  return formula.projection->empty() || formula.projection->back() < formula.outputs.front();
}

std::optional<Marginals> exact_output_shares(const Formula& formula, const Assumptions& assumptions,
                                             double work, std::size_t bytes) {
  if (!suits_diagram(formula)) return std::nullopt;
  const WholeWeights weights(formula);
  const auto count = [&](const Assumptions& assumed) -> std::optional<mpz_class> {
    const Formula conditioned = assuming(formula, assumed);
    DiagramRace race(conditioned, bytes);
    const Diagram* const diagram = race.work(work);
    work -= race.spent();
    return diagram != nullptr ? std::optional(diagram->count(weights.literals)) : std::nullopt;
  };

  const std::optional<mpz_class> all = count(assumptions);
  if (!all || *all == 0) return std::nullopt;
  Marginals found{{}, true};
  for (const Var output : formula.outputs) {
    Assumptions with_output = assumptions;
    with_output.push_back(Lit::positive(output));
    const std::optional<mpz_class> part = count(with_output);
    if (!part) return std::nullopt;
    add_share(found, {WideFloat(*part) / WideFloat(*all), part == all});
  }
  return found;
}

}  // namespace quadrat::internal
