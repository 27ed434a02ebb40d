#include "counter/frontier/frontier_dp.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

using Limb = States::Limb;
constexpr unsigned limb_bits = GMP_NUMB_BITS;
// So many lookups wait for memory together.
constexpr std::size_t batch_size = 16;

Limb bit_of(std::span<const Limb> state, Transitions::Slot slot) {
  return state[slot / limb_bits] >> slot % limb_bits & 1U;
}

void put_bit(std::span<Limb> state, Transitions::Slot slot, Limb bit = 1) {
  state[slot / limb_bits] |= bit << slot % limb_bits;
}

mp_size_t limbs_of(std::span<const Limb> number) { return static_cast<mp_size_t>(number.size()); }

unsigned powers_for(const GaussianInteger& weight) {
  if (!weight.is_real()) return 4;
  return weight.real < 0 ? 2 : 1;
}

}  // namespace

FrontierDp::FrontierDp(Transitions transitions, const Task& task)
    : transitions_(std::move(transitions)),
      task_(task),
      state_limbs_(transitions_.widest_from(0) / limb_bits + 1),
      batch_(2 * batch_size * state_limbs_) {
  for (const Var var : order()) {
    if (const auto& weight = task.weights[var]) {
      powers_ = std::max({powers_, powers_for(weight->positive), powers_for(weight->negative)});
    }
  }
  present_.reset(state_limbs_, powers_, 1);
  const std::span no_tails = std::span(batch_).first(state_limbs_);
  present_.count(present_.find_or_add(no_tails, present_.expect(no_tails))).front() = 1;
  prepare_step();
}

void FrontierDp::prepare_step() {
  if (is_finished()) return;
  layer_sizes_.push_back(static_cast<std::uint32_t>(present_.size()));

  plan_ = transitions_.plan(step_);
  kept_.assign(state_limbs_, 0);
  for (const Transitions::Slot slot : plan_.ended) put_bit(kept_, slot);
  for (Limb& limb : kept_) limb = ~limb;
  constexpr Work work_to_keep_moves = 20;
  work_per_state_ =
      20 + 4 * state_limbs_ + (task_.leaves_circuit ? work_to_keep_moves : prepare_arithmetic());
  for (const unsigned value : {0, 1}) {
    const Transitions::Move& move = plan_.moves[value];
    begun_[value].assign(state_limbs_, 0);
    for (const Transitions::Slot slot : move.begun) put_bit(begun_[value], slot);
    work_per_state_ += 2 * move.shortened.size() + move.clashes.size();
  }

  // Entries are numbered in 32 bits.
  const std::size_t most = 2 * present_.size();
  const std::size_t bytes = 3 * States::bytes_for(state_limbs_, powers_ * next_limbs_, most) / 2;
  most_bytes_ = std::max<std::size_t>(most_bytes_, most < no_state ? bytes : unlimited / 16);
  next_entry_ = 0;
}

Work FrontierDp::prepare_arithmetic() {
  const std::optional<GaussianWeight>& weights = task_.weights[order()[step_]];
  mpz_class both = weights ? 0 : 2;
  for (const unsigned value : {0, 1}) {
    terms_[value].clear();
    if (!weights) continue;
    const auto& [real, imaginary] = value == 1 ? weights->positive : weights->negative;
    if (real != 0) terms_[value].push_back({real < 0 ? powers_ / 2 : 0, abs(real)});
    if (imaginary != 0) terms_[value].push_back({imaginary < 0 ? 3U : 1U, abs(imaginary)});
    both += abs(real) + abs(imaginary);
  }

  // No new number can exceed those of all present states together, with both values.
  const std::size_t bits = count_bits();
  const std::size_t weight_limbs = mpz_size(both.get_mpz_t());
  limbs_in_use_ = (bits + limb_bits - 1) / limb_bits;
  next_limbs_ =
      (bits + std::bit_width(present_.size()) + mpz_sizeinbase(both.get_mpz_t(), 2)) / limb_bits +
      1;
  product_.resize(limbs_in_use_ + weight_limbs);
  return 3 * powers_ * next_limbs_ * (weights ? 1 + weight_limbs : 1);
}

std::size_t FrontierDp::count_bits() {
  const std::size_t limbs = present_.limbs() / powers_;
  for (std::size_t limb = limbs; limb-- > 0;) {
    Limb any = 0;
    for (std::size_t entry = 0; entry < present_.size(); ++entry) {
      for (unsigned power = 0; power < powers_; ++power)
        any |= present_.count(entry)[power * limbs + limb];
    }
    if (any != 0) return limb * limb_bits + std::bit_width(any);
  }
  return 1;
}

Work FrontierDp::advance(Work budget) {
  throw_if_cancelled();
  if (next_entry_ == 0) {
    next_.reset(state_limbs_, powers_ * next_limbs_, 2 * present_.size());
    if (task_.leaves_circuit) std::ranges::fill(successors_.grow_by(2 * present_.size()), no_state);
  }
  const std::size_t entries =
      std::min<Work>(present_.size() - next_entry_, budget / work_per_state_ + 1);
  for (const std::size_t end = next_entry_ + entries; next_entry_ < end;) {
    const std::size_t first = std::exchange(next_entry_, std::min(next_entry_ + batch_size, end));
    carry_over(first, next_entry_);
  }
  constexpr Work work_per_call = 300;
  const Work work = work_per_call + entries * work_per_state_;
  if (next_entry_ == present_.size()) {
    std::swap(present_, next_);
    ++step_;
    prepare_step();
  }
  return work;
}

void FrontierDp::carry_over(std::size_t first_entry, std::size_t end) {
  struct Successor {
    std::size_t entry;
    bool value;
    std::uint64_t hash;
  };
  std::array<Successor, 2 * batch_size> found;
  const auto state = [&](std::size_t i) {
    return std::span(batch_).subspan(i * state_limbs_, state_limbs_);
  };
  const bool is_hidden = task_.is_hidden[order()[step_]];
  std::size_t count = 0;
  for (std::size_t entry = first_entry; entry < end; ++entry) {
    const std::size_t before = count;
    for (const bool value : {false, true}) {
      if (!apply(present_.state(entry), value, state(count))) continue;
      found[count] = {entry, value, next_.expect(state(count))};
      ++count;
    }
    has_failed_ |= is_hidden && count == before + 2;
  }
  for (std::size_t i = 0; i < count; ++i) {
    const auto [entry, value, hash] = found[i];
    const std::uint32_t target = next_.find_or_add(state(i), hash);
    if (task_.leaves_circuit) {
      successors_[successors_.size() - 2 * (present_.size() - entry) + (value ? 1 : 0)] = target;
    } else {
      add(next_.count(target), present_.count(entry), value);
    }
  }
}

bool FrontierDp::apply(std::span<const Limb> from, bool value, std::span<Limb> to) const {
  const Transitions::Move& move = plan_.moves[value ? 1 : 0];
  if (move.is_barred || (move.fatal && bit_of(from, *move.fatal) != 0)) return false;
  const std::vector<Limb>& begun = begun_[value ? 1 : 0];
  for (std::size_t i = 0; i < from.size(); ++i) to[i] = (from[i] & kept_[i]) | begun[i];
  for (const auto& [tail, rest] : move.shortened) put_bit(to, rest, bit_of(from, tail));
  return std::ranges::none_of(move.clashes, [&](const auto& clash) {
    return (bit_of(to, clash.first) & bit_of(to, clash.second)) != 0;
  });
}

void FrontierDp::add(std::span<Limb> sum, std::span<const Limb> count, bool value) {
  const auto add_to = [&](unsigned power, std::span<const Limb> number) {
    Limb* const target = &sum[(power & (powers_ - 1)) * next_limbs_];
    // What does not fit is 0.
    const auto limbs = static_cast<mp_size_t>(next_limbs_);
    mpn_add(target, target, limbs, number.data(), std::min(limbs, limbs_of(number)));
  };
  const bool has_weights = task_.weights[order()[step_]].has_value();
  const std::size_t stride = count.size() >> std::countr_zero(powers_);
  for (unsigned power = 0; power < powers_; ++power) {
    const std::span<const Limb> number = count.subspan(power * stride, limbs_in_use_);
    if (!has_weights) add_to(power, number);
    for (const auto& [exponent, magnitude] : terms_[value ? 1 : 0]) {
      std::span<const Limb> longer = number;
      std::span<const Limb> shorter(mpz_limbs_read(magnitude.get_mpz_t()),
                                    mpz_size(magnitude.get_mpz_t()));
      if (shorter.size() > longer.size()) std::swap(shorter, longer);
      mpn_mul(product_.data(), longer.data(), limbs_of(longer), shorter.data(), limbs_of(shorter));
      add_to(power + exponent, std::span(product_).first(longer.size() + shorter.size()));
    }
  }
}

// By the slots that are yet to come into use, or by the growth of late, whichever is worse.
double FrontierDp::log2_states_ahead() const {
  if (step_ == 0 || is_finished()) return 0;
  const double now = std::log2(layer_sizes_.back());
  const std::size_t of_late = order().size() / 8 + 1;
  const double growth = (now - std::log2(layer_sizes_[step_ - std::min(step_, of_late)])) /
                        static_cast<double>(of_late);
  // States stop growing long before the end.
  const double steps_of_growth = static_cast<double>(order().size() - step_) / 4;
  return std::max(
      now * (transitions_.widest_from(step_ - 1) + 1) / (transitions_.width(step_ - 1) + 1),
      now + growth * steps_of_growth);
}

double FrontierDp::work_ahead() const {
  const std::size_t steps_left = order().size() - step_;
  return std::exp2(log2_states_ahead()) * static_cast<double>(work_per_state_ * steps_left) / 3;
}

// After the last step no tail is left, so there is at most one state.
GaussianInteger FrontierDp::count() {
  if (!is_satisfiable() || task_.leaves_circuit) return 0;
  std::array<mpz_class, 4> by_power_of_i;
  for (unsigned power = 0; power < powers_; ++power) {
    mpz_import(by_power_of_i[power * 4 / powers_].get_mpz_t(), next_limbs_, -1, sizeof(Limb), 0, 0,
               &present_.count(0)[power * next_limbs_]);
  }
  return {by_power_of_i[0] - by_power_of_i[2], by_power_of_i[1] - by_power_of_i[3]};
}

// From the last step back, so that a state which leads to no solution gets no gate.
Circuit FrontierDp::circuit() const {
  Circuit circuit(static_cast<Var>(order().size()));
  if (!is_satisfiable() || !task_.leaves_circuit) return circuit;

  std::vector<Circuit::Node> later_gates{0};
  std::vector<Circuit::Node> gates;
  const std::uint32_t* layer = successors_.end();
  for (Var step = circuit.variable_count(); step-- > 0; std::swap(gates, later_gates)) {
    throw_if_cancelled();
    // A branch is a literal and a later gate, but at the last step only the literal.
    const std::size_t inputs = step + 1 == circuit.variable_count() ? 1 : 2;
    layer -= 2 * std::size_t{layer_sizes_[step]};
    gates.assign(layer_sizes_[step], no_state);
    for (std::size_t entry = 0; entry < gates.size(); ++entry) {
      std::array<std::array<Circuit::Node, 2>, 2> branches{};
      unsigned count = 0;
      for (const unsigned value : {0, 1}) {
        const std::uint32_t target = layer[2 * entry + value];
        if (target == no_state || later_gates[target] == no_state) continue;
        branches[count++] = {Lit::of(step, value == 1).index(), later_gates[target]};
      }
      if (count == 0) continue;
      gates[entry] = circuit.add_gate({branches[0].data(), inputs},
                                      {branches[1].data(), count == 2 ? inputs : 0});
    }
  }
  return circuit;
}

}  // namespace quadrat::internal
