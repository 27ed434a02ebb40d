#include "circuit/derivatives.hpp"

#include <algorithm>
#include <utility>

#include "core/cancellation.hpp"

namespace quadrat::internal {

std::vector<mpz_class> derivatives_of(const Circuit& circuit, const Evaluator& evaluator) {
  std::vector<mpz_class> derivatives(circuit.size());
  derivatives.back() = 1;
  // For each input of a branch, the product of those before it.
  std::vector<mpz_class> before;
  mpz_class after;
  for (Circuit::Node gate = circuit.size(); gate-- > circuit.first_gate();) {
    const mpz_class own = std::move(derivatives[gate]);
    for (unsigned side = 0; side < circuit.branch_count(gate) && own != 0; ++side) {
      const Circuit::Branch inputs = circuit.branch(gate, side);
      before.resize(std::max(before.size(), inputs.size() + 1));
      before[0] = 1;
      for (std::size_t place = 1; place < inputs.size(); ++place)
        before[place] = before[place - 1] * evaluator.value(inputs[place - 1]);
      after = own;
      for (std::size_t place = inputs.size(); place-- > 0;) {
        throw_if_cancelled();
        mpz_addmul(derivatives[inputs[place]].get_mpz_t(), before[place].get_mpz_t(),
                   after.get_mpz_t());
        if (place > 0) after *= evaluator.value(inputs[place]);
      }
    }
  }
  derivatives.resize(circuit.first_gate());
  return derivatives;
}

}  // namespace quadrat::internal
