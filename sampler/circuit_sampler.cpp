#include "sampler/circuit_sampler.hpp"

#include <algorithm>

#include "core/cancellation.hpp"
#include "core/places.hpp"

namespace quadrat::internal {

const Bits& CircuitSampler::walk(auto takes_first) {
  throw_if_cancelled();
  const Circuit& circuit = chances_.circuit();
  for (pending_ = {circuit.root()}; !pending_.empty();) {
    const Circuit::Node gate = pending_.back();
    pending_.pop_back();
    const bool is_first = circuit.branch_count(gate) == 1 || takes_first(gate);
    for (const Circuit::Node node : circuit.branch(gate, is_first ? 0 : 1)) {
      if (circuit.is_literal(node)) {
        const Lit lit = Lit::from_index(node);
        solution_[lit.var()] = lit.is_positive();
      } else {
        pending_.push_back(node);
      }
    }
  }
  return solution_;
}

const Evaluator& CircuitSampler::exact() {
  if (!exact_) exact_.emplace(chances_.circuit()).evaluate(chances_.weights());
  return *exact_;
}

const Bits& CircuitSampler::draw(RandomStream& random) {
  return walk([&](Circuit::Node gate) {
    const std::uint64_t boundary = chances_.of_branch(gate, 0).leading_fraction();
    const std::uint64_t word = random.word();
    if (std::max(word, boundary) - std::min(word, boundary) > error_) return word < boundary;
    const mpz_class first = exact().value(chances_.circuit().branch(gate, 0));
    return random.picks_first(first, exact().value(gate) - first, word);
  });
}

const Bits* CircuitSampler::draw_distinct(RandomStream& random) {
  const Circuit& circuit = chances_.circuit();
  if (prefixes_.empty()) prefixes_.push_back({exact().value(circuit.root())});
  if (prefixes_.front().weight_left == 0) return nullptr;

  std::vector<std::size_t> path{0};
  walk([&](Circuit::Node gate) {
    const mpz_class& both = exact().value(gate);
    const mpz_class first = exact().value(circuit.branch(gate, 0));
    if (first == 0 || first == both) return first != 0;
    if (prefixes_[path.back()].children == 0) {
      // Nothing below a new prefix has been drawn, so it still has all of its weight.
      const mpz_class unit = prefixes_[path.back()].weight_left / both;
      prefixes_[path.back()].children = prefixes_.size();
      prefixes_.push_back({unit * first});
      prefixes_.push_back({unit * (both - first)});
    }
    const std::size_t child = prefixes_[path.back()].children;
    const bool is_first =
        random.picks_first(prefixes_[child].weight_left, prefixes_[child + 1].weight_left);
    path.push_back(is_first ? child : child + 1);
    return is_first;
  });

  const mpz_class weight = prefixes_[path.back()].weight_left;
  for (const std::size_t prefix : path) prefixes_[prefix].weight_left -= weight;
  return &solution_;
}

void draw_samples(const Chances& chances, const Formula& formula, std::uint64_t samples,
                  RandomStream& random, const std::function<bool(std::span<const Lit>)>& take,
                  const Progress& progress) {
  CircuitSampler sampler(chances);
  progress("sampling", 0, samples);
  for (std::uint64_t drawn = 0; drawn < samples;) {
    if (!take(projected_literals(formula, sampler.draw(random)))) break;
    progress("sampling", ++drawn, samples);
  }
}

}  // namespace quadrat::internal
