#include "queries/evaluate/batch_evaluator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <cmath>
#include <numbers>
#include <ranges>
#include <stdexcept>

#include "sat/scan/registers.hpp"

namespace quadrat::internal {
namespace {

template <class Numbers>
void pass_forward(const ArithmeticCircuit& circuit, Numbers* values) {
  for (const auto& [out, a, b, c, d] : circuit.steps())
    values[out] = c == ArithmeticCircuit::zero ? values[a] * values[b]
                                               : values[a] * values[b] + values[c] * values[d];
}

/// It leaves only the derivatives by inputs and constants other than 0, which saves clearing them
/// all.
template <class Numbers>
void pass_backward(const ArithmeticCircuit& circuit, const Numbers* values, Numbers* derivatives) {
  derivatives[circuit.result()] = values[ArithmeticCircuit::one];
  for (const auto& [out, a, b, c, d] : std::views::reverse(circuit.steps())) {
    const Numbers own = std::exchange(derivatives[out], {});
    derivatives[a] = derivatives[a] + own * values[b];
    derivatives[b] = derivatives[b] + own * values[a];
    if (c == ArithmeticCircuit::zero) continue;
    derivatives[c] = derivatives[c] + own * values[d];
    derivatives[d] = derivatives[d] + own * values[c];
  }
}

void require_weights(std::span<const double> weights, std::size_t first_vector,
                     std::size_t length) {
  const auto is_fine = [](double weight) { return weight >= 0 && weight < HUGE_VAL; };
  const auto faulty = std::ranges::find_if_not(weights, is_fine);
  if (faulty == weights.end()) return;
  throw std::invalid_argument(
      fmt::format("a weight must be finite and not negative, but the vector at index {} has {}",
                  first_vector + (faulty - weights.begin()) / length, *faulty));
}

}  // namespace

/// As many vectors as there are lanes, or the last few.
struct BatchEvaluator::Block {
  std::span<const double> weights;
  std::span<const Lit> denied;
  std::span<double> log_counts;
  /// It is empty if they are not wanted.
  std::span<double> gradients;
};

template <class Numbers>
void BatchEvaluator::run_in(Memory<Numbers>& memory, const Block& block) const {
  constexpr ArithmeticCircuit::Slot first = ArithmeticCircuit::first_input;
  const std::size_t length = circuit_.input_count();
  const std::size_t vectors = block.log_counts.size();
  std::vector<Numbers>& values = memory.values;
  std::vector<Numbers>& derivatives = memory.derivatives;
  if (values.empty()) {
    values.resize(circuit_.size());
    for (std::size_t lane = 0; lane < batch_lanes; ++lane) {
      values[ArithmeticCircuit::one].set(lane, 1.0);
      for (const auto& [slot, value] : circuit_.constants())
        values[slot].set(
            lane, SplitDouble::of(value.scaled(-value.bit_width()).to_double(), value.bit_width()));
    }
  }
  if (!block.gradients.empty()) derivatives.resize(circuit_.size());

  static const VectorWidth width = best_width();
  run_at(width, [&]<class>() {
    for (std::size_t input = 0; input < length; ++input) {
      // Spare lanes repeat the last vector.
      for (std::size_t lane = 0; lane < batch_lanes; ++lane)
        values[first + input].set(lane,
                                  block.weights[std::min(lane, vectors - 1) * length + input]);
    }
    for (const Lit lit : block.denied) values[ArithmeticCircuit::input(lit)] = {};
    pass_forward(circuit_, values.data());
    if (block.gradients.empty()) return;

    pass_backward(circuit_, values.data(), derivatives.data());
    for (const Lit lit : block.denied) derivatives[ArithmeticCircuit::input(lit)] = {};
    for (std::size_t input = 0; input < length; ++input) {
      const DoubleLanes gradient =
          ratios(std::exchange(derivatives[first + input], {}), values[circuit_.result()]);
      for (std::size_t lane = 0; lane < vectors; ++lane)
        block.gradients[lane * length + input] = gradient.values[lane];
    }
  });
  for (std::size_t lane = 0; lane < vectors; ++lane) {
    const auto [mantissa, exponent] = values[circuit_.result()].split(lane);
    block.log_counts[lane] =
        mantissa > 0
            ? std::log(2 * mantissa) + static_cast<double>(exponent - 1) * std::numbers::ln2
            : -HUGE_VAL;
  }
}

void BatchEvaluator::run(Worker& worker, const Block& block) const {
  if (worker.scaled.values.empty()) {
    std::feclearexcept(FE_OVERFLOW | FE_UNDERFLOW);
    run_in(worker.doubles, block);
    if (std::fetestexcept(FE_OVERFLOW | FE_UNDERFLOW) == 0) return;
    worker.doubles = {};
  }
  run_in(worker.scaled, block);
}

Evaluation BatchEvaluator::evaluate(std::span<const double> weights, std::size_t vectors,
                                    std::span<const Lit> denied, bool wants_gradients) {
  const std::size_t length = circuit_.input_count();
  Evaluation result{std::vector<double>(vectors),
                    std::vector<double>(wants_gradients ? weights.size() : 0)};
  const std::size_t blocks = (vectors + batch_lanes - 1) / batch_lanes;
  // Less than this is not worth waking a thread for.
  constexpr std::size_t slots_per_thread = 20'000;
  const auto threads = static_cast<unsigned>(std::min(
      {std::size_t{pool_.size()}, blocks, 1 + blocks * circuit_.size() / slots_per_thread}));
  std::atomic<std::size_t> next_block = 0;
  const auto work = [&](unsigned thread) {
    for (std::size_t first = 0; (first = batch_lanes * next_block++) < vectors;) {
      throw_if_cancelled();
      const std::size_t count = std::min(batch_lanes, vectors - first);
      Block block{weights.subspan(first * length, count * length),
                  denied,
                  std::span(result.log_counts).subspan(first, count),
                  {}};
      if (wants_gradients)
        block.gradients = std::span(result.gradients).subspan(first * length, count * length);
      require_weights(block.weights, first, length);
      run(workers_[thread], block);
    }
  };
  if (threads > 0) pool_.run(threads, work);
  return result;
}

}  // namespace quadrat::internal
