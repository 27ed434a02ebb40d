#include "counter/envelope/mini_bucket_bound.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "counter/envelope/logarithms.hpp"

namespace quadrat::internal {
namespace {

/// A point of the grid above the logarithm of a positive number.
double log_above(const mpz_class& number) {
  long exponent = 0;
  const double mantissa = mpz_get_d_2exp(&exponent, number.get_mpz_t());
  return static_cast<double>(exponent) + on_grid(binary_log(mantissa) + grid);
}

double log_above(WideFloat number) {
  if (number.is_zero()) return impossible;
  const std::int64_t exponent = number.bit_width();
  return static_cast<double>(exponent) +
         on_grid(binary_log(number.scaled(-exponent).to_double()) + grid);
}

}  // namespace

MiniBucketBound::MiniBucketBound(const EnvelopeProblem& problem, const Layout& layout,
                                 VectorWidth width, Meter& meter)
    : layout_(layout),
      arithmetic_(width),
      meter_(meter),
      allowed_(allowed_entries(problem.cnf, layout, width, meter)),
      numbers_(layout.mini_buckets.size()),
      shared_(layout.drawn) {
  for (Depth depth = 0; depth < layout.drawn; ++depth) {
    start_bucket(depth, problem.weights[layout.variables[depth]]);
  }
  for (const BitTable& table : problem.tables) add_given(table);
  pass_forward();
}

void MiniBucketBound::add_given(const BitTable& table) {
  std::vector<std::pair<Depth, std::size_t>> bits;
  bits.reserve(table.bits.size());
  for (const Var var : table.bits)
    bits.emplace_back(layout_.depths[var], std::size_t{1} << bits.size());
  std::ranges::sort(bits);
  auto& [scope, logs] = given_.emplace_back();
  for (const auto& [depth, mask] : bits) scope.push_back(depth);
  logs.resize(std::size_t{1} << bits.size(), impossible);
  for (std::size_t entry = 0, code = 0; entry < logs.size(); ++entry) {
    // Counting up flips the lowest bits, as far as the first that becomes 1.
    for (int bit = 0; entry > 0 && bit <= std::countr_zero(entry); ++bit) code ^= bits[bit].second;
    if (const auto place = table.place_of(code))
      logs[entry] = log_above(table.source->magnitude(*place).scaled(table.exponent));
  }
  charge(logs.size(), 150);
}

void MiniBucketBound::start_bucket(Depth depth, const std::optional<WholeWeight>& weight) {
  const Layout::Bucket bucket = layout_.buckets[depth];
  Scope& shared = shared_[depth];
  shared = bucket.size() > 1 ? layout_.mini_buckets[bucket.begin].scope : Scope{depth};
  for (std::uint32_t id = bucket.begin; id < bucket.end; ++id) {
    const Scope& scope = layout_.mini_buckets[id].scope;
    std::erase_if(shared, [&](Depth other) { return !std::ranges::binary_search(scope, other); });
  }
  for (std::uint32_t id = bucket.begin; id < bucket.end; ++id) {
    const std::size_t entries = layout_.mini_buckets[id].entries();
    // With next to no share, a mini-bucket sends the larger of its two entries.
    const double small = 0x1p-20 / bucket.size();
    const double uneven = id == bucket.begin ? 1 - small * (bucket.size() - 1) : small;
    numbers_[id] = {layout_.is_ancestral ? uneven : 1.0 / bucket.size(),
                    LogTable(std::size_t{1} << shared.size()), LogTable(entries / 2),
                    LogTable(entries / 2)};
    product_.resize(std::max(product_.size(), entries));
    charge(entries, 24);
  }
  beliefs_.resize(product_.size());
  if (!weight) return;
  for (const bool value : {false, true}) {
    double left = log_above(value ? weight->positive : weight->negative);
    for (std::uint32_t id = bucket.begin; id < bucket.end; ++id) {
      const double part = on_grid(left / (bucket.end - id));
      LogTable& shift = numbers_[id].shift;
      std::fill_n(&shift[value ? shift.size() / 2 : 0], shift.size() / 2, part);
      left -= part;
    }
  }
}

void MiniBucketBound::tighten() {
  const double before = value_;
  pass_backward();
  pass_forward();
  if (value_ > before) step_ /= 2;
}

// No sum in a pass exceeds the given tables, the shifts and the messages' own gains, of under 2
// each, put together.
bool MiniBucketBound::is_in_range() const {
  double total = 0;
  for (const Given& given : given_) total += std::max(std::ranges::max(given.logs), 0.0);
  for (const Numbers& numbers : numbers_) {
    double largest = 0;
    for (const double shift : numbers.shift) {
      if (std::isnan(shift)) return false;
      largest = std::max(largest, std::abs(shift));
    }
    total += largest + 2;
  }
  return total < exact_range;
}

void MiniBucketBound::pass_forward() {
  value_ = 0;
  for (std::size_t id = 0; id < allowed_.size(); ++id) {
    const Layout::MiniBucket& mini_bucket = layout_.mini_buckets[id];
    const bool ends_hidden = !layout_.is_drawn(mini_bucket) && mini_bucket.context().empty();
    if (ends_hidden && allowed_[id][0] % 2 == 0) value_ = impossible;
  }
  for (Depth depth = layout_.drawn; depth-- > 0;) {
    const Layout::Bucket bucket = layout_.buckets[depth];
    if (bucket.size() > 1 && !layout_.is_ancestral) match_moments(depth);
    for (std::uint32_t id = bucket.begin; id < bucket.end; ++id) {
      Numbers& numbers = numbers_[id];
      arithmetic_.power_sum(product(id), numbers.share, numbers.message);
      charge(numbers.message.size(), 10);
      if (numbers.message.size() == 1) value_ += numbers.message[0];
    }
  }
}

// Shifts weight between the mini-buckets until their marginals agree on the variables they share.
void MiniBucketBound::match_moments(Depth depth) {
  // A mini-bucket that rules an entry out would otherwise move the others without limit.
  constexpr double least_log_chance = -20;
  const Layout::Bucket bucket = layout_.buckets[depth];
  const std::size_t entries = numbers_[bucket.begin].shift.size();
  std::vector<LogTable> marginals(bucket.size(), LogTable(entries));
  LogTable mean(entries);
  for (std::uint32_t id = bucket.begin; id < bucket.end; ++id) {
    LogTable& marginal = marginals[id - bucket.begin];
    arithmetic_.collect(beliefs(id, product(id)), onto_shared(id), marginal);
    arithmetic_.to_log_chances(marginal, least_log_chance);
    for (std::size_t i = 0; i < entries; ++i) mean[i] += numbers_[id].share * marginal[i];
    charge(layout_.mini_buckets[id].entries(), 2);
    charge(entries, 24);
  }
  LogTable& last = numbers_[bucket.end - 1].shift;
  for (std::uint32_t id = bucket.begin; id + 1 < bucket.end; ++id) {
    const LogTable& marginal = marginals[id - bucket.begin];
    const double step = step_ * numbers_[id].share;
    for (std::size_t i = 0; i < entries; ++i) {
      const double moved = on_grid(step * (mean[i] - marginal[i]));
      numbers_[id].shift[i] += moved;
      last[i] -= moved;
    }
  }
}

// Until its mini-bucket's turn comes, a backward message holds the chances of the contexts.
void MiniBucketBound::pass_backward() {
  std::vector<double> entropies;
  for (Depth depth = 0; depth < layout_.drawn; ++depth) {
    const Layout::Bucket bucket = layout_.buckets[depth];
    entropies.clear();
    for (std::uint32_t id = bucket.begin; id < bucket.end; ++id) {
      Numbers& numbers = numbers_[id];
      if (numbers.backward.size() == 1) numbers.backward[0] = 1;
      arithmetic_.to_backward_message(numbers.backward, numbers.message, numbers.share);
      const std::span<const double> logs = product(id);
      const std::span<const double> believed = beliefs(id, logs);
      entropies.push_back(arithmetic_.entropy(logs, numbers.message, numbers.share, believed));
      charge(logs.size(), 6);
      for (const std::uint32_t input : layout_.mini_buckets[id].inputs) {
        LogTable& chances = numbers_[input].backward;
        if (chances.empty()) continue;
        std::ranges::fill(chances, 0);
        arithmetic_.collect(believed, onto_input(id, input), chances);
        charge(logs.size(), 3);
      }
    }
    if (bucket.size() > 1) move_shares(bucket, entropies);
  }
}

// The bound's derivative by a mini-bucket's share is that mini-bucket's entropy.
void MiniBucketBound::move_shares(Layout::Bucket bucket, std::span<const double> entropies) {
  constexpr double rate = 4;
  // Below this fraction of an even share, beliefs swing with the least change.
  constexpr double least_share = 0.1;
  const std::span<Numbers> members = std::span(numbers_).subspan(bucket.begin, bucket.size());
  double mean = 0;
  for (std::size_t i = 0; i < members.size(); ++i) mean += members[i].share * entropies[i];
  double total = 0;
  for (std::size_t i = 0; i < members.size(); ++i) {
    double& share = members[i].share;
    const double change = std::clamp(step_ * rate * (mean - entropies[i]), -1.0, 1.0);
    share = std::max(share * power_of_two(change), least_share / bucket.size());
    total += share;
  }
  for (Numbers& member : members) member.share /= total;
}

std::vector<float> MiniBucketBound::take_log_ratios(std::uint32_t id) {
  const std::span<const double> logs = product(id);
  const LogTable message = std::exchange(numbers_[id], {}).message;
  std::vector<float> ratios(logs.size());
  for (std::size_t i = 0; i < message.size(); ++i) {
    const double whole = message[i] > impossible ? message[i] : 0;
    ratios[2 * i] = static_cast<float>(logs[i] - whole);
    ratios[2 * i + 1] = static_cast<float>(logs[message.size() + i] - whole);
  }
  charge(logs.size(), 12);
  return ratios;
}

std::span<double> MiniBucketBound::product(std::uint32_t id) {
  const std::span<double> logs = std::span(product_).first(layout_.mini_buckets[id].entries());
  arithmetic_.start(logs, allowed_[id]);
  arithmetic_.spread(logs, onto_shared(id), numbers_[id].shift);
  charge(logs.size(), 3);
  for (const std::uint32_t table : layout_.mini_buckets[id].tables) {
    arithmetic_.spread(logs, {layout_.mini_buckets[id].scope, given_[table].scope},
                       given_[table].logs);
    charge(logs.size(), 2);
  }
  for (const std::uint32_t input : layout_.mini_buckets[id].inputs) {
    if (numbers_[input].message.empty()) continue;
    arithmetic_.spread(logs, onto_input(id, input), numbers_[input].message);
    charge(logs.size(), 2);
  }
  return logs;
}

std::span<double> MiniBucketBound::beliefs(std::uint32_t id, std::span<const double> logs) {
  const std::span<double> beliefs = std::span(beliefs_).first(logs.size());
  arithmetic_.compute_beliefs(logs, numbers_[id].backward, numbers_[id].share, beliefs);
  charge(logs.size(), 5);
  return beliefs;
}

Projection MiniBucketBound::onto_input(std::uint32_t id, std::uint32_t input) const {
  return {layout_.mini_buckets[id].scope, layout_.mini_buckets[input].context()};
}

Projection MiniBucketBound::onto_shared(std::uint32_t id) const {
  const Scope& scope = layout_.mini_buckets[id].scope;
  return {scope, shared_[scope.back()]};
}

void MiniBucketBound::charge(std::size_t entries, Work per_eight) {
  meter_.charge(60 + entries * per_eight / 8);
}

}  // namespace quadrat::internal
