#include "core/gates/word_builder.hpp"

#include <algorithm>
#include <tuple>

#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

// A sum of fewer addends gains nothing as a chain.
constexpr double least_chained_addends = 4;
constexpr double spare_addends_per_addition = 16;

std::size_t bit_length(const mpz_class& number) {
  return number == 0 ? 0 : mpz_sizeinbase(number.get_mpz_t(), 2);
}

/// The value if every bit that can be set is set.
mpz_class largest_value(const Signals& bits) {
  mpz_class value;
  for (std::size_t bit = bits.size(); bit-- > 0;) {
    if (bits[bit] != never) mpz_setbit(value.get_mpz_t(), bit);
  }
  return value;
}

Signals trimmed(Signals bits) {
  while (!bits.empty() && bits.back() == never) bits.pop_back();
  return bits;
}

/// The gates alone cannot tell that the higher bits of a number this small are 0.
void limit(Signals& bits, const mpz_class& most) {
  for (std::size_t bit = bit_length(most); bit < bits.size(); ++bit) bits[bit] = never;
}

Relation mirrored(Relation relation) {
  if (relation == Relation::equal) return relation;
  return relation == Relation::at_most ? Relation::at_least : Relation::at_most;
}

}  // namespace

Signals constant_bits(const mpz_class& number, std::size_t width, Signal factor) {
  Signals bits(width);
  for (std::size_t bit = 0; bit < width; ++bit) {
    bits[bit] = mpz_tstbit(number.get_mpz_t(), bit) != 0 ? factor : never;
  }
  return bits;
}

std::optional<mpz_class> constant_value(const Signals& bits) {
  const auto is_constant = [](Signal bit) { return bit.var() == always.var(); };
  return std::ranges::all_of(bits, is_constant) ? std::optional(largest_value(bits)) : std::nullopt;
}

Signals resized(Signals bits, std::size_t width, Signal filler) {
  bits.resize(width, filler);
  return bits;
}

Signals inverted(Signals bits) {
  for (Signal& bit : bits) bit = ~bit;
  return bits;
}

Signals WordBuilder::choose(Signal condition, const Signals& then, const Signals& otherwise) {
  // A choice between s + k and s is s + (k or 0), which is a sum again.
  for (const Signal adds : {condition, ~condition}) {
    const Sum* const sum = find_sum(adds == condition ? then : otherwise);
    const Signals& plain = adds == condition ? otherwise : then;
    if (sum == nullptr || sum->left == nullptr) continue;
    const Sum* const start = find_sum(plain);
    if (start != sum->left && start != sum->right) continue;
    Signals step = resized((start == sum->left ? sum->right : sum->left)->bits, plain.size());
    for (Signal& bit : step) bit = both(adds, bit);
    return add(plain, step);
  }
  Signals chosen = then;
  for (std::size_t bit = 0; bit < chosen.size(); ++bit) {
    chosen[bit] = if_then_else(condition, then[bit], otherwise[bit]);
  }
  return chosen;
}

const WordBuilder::Sum* WordBuilder::find_sum(const Signals& bits) const {
  const auto found = sums_.find(trimmed(bits));
  return found != sums_.end() ? &found->second : nullptr;
}

Signals WordBuilder::ripple(const Signals& a, const Signals& b, Signal carry) {
  throw_if_cancelled();
  Signals total(a.size());
  for (std::size_t bit = 0; bit < a.size(); ++bit) {
    total[bit] = differ(differ(a[bit], b[bit]), carry);
    carry = majority(a[bit], b[bit], carry);
  }
  return total;
}

Signals WordBuilder::subtract(const Signals& a, const Signals& b) {
  Signals difference = ripple(a, inverted(b), always);
  if (!constant_value(b)) differences_.try_emplace(difference, a, b);
  return difference;
}

Signals WordBuilder::add(const Signals& a, const Signals& b) {
  for (const auto& [plain, negative] : {std::tie(a, b), std::tie(b, a)}) {
    const auto found = differences_.find(negative);
    if (found != differences_.end() && constant_value(found->second.first) == 0)
      return subtract(plain, found->second.second);
  }
  const auto most_of = [&](const Signals& bits) {
    const Sum* const sum = find_sum(bits);
    return sum != nullptr ? sum->most : largest_value(bits);
  };
  Signals total = ripple(a, b);
  const mpz_class most = most_of(a) + most_of(b);
  if (bit_length(most) > total.size() || constant_value(total)) return total;

  limit(total, most);
  const auto record = [&](Sum sum) { return &sums_.try_emplace(sum.bits, sum).first->second; };
  const Sum* const left = record({trimmed(a), largest_value(a)});
  const Sum* const right = record({trimmed(b), largest_value(b)});
  record({trimmed(total), most, left, right, left->addend_count + right->addend_count});
  spare_addends_ += spare_addends_per_addition;
  return total;
}

Signals WordBuilder::multiply(const Signals& a, const Signals& b) {
  // The factor that makes fewer rows comes second, and a * b gets the same gates as b * a.
  const auto rows = [](const Signals& bits) {
    return std::ssize(bits) - std::ranges::count(bits, never);
  };
  const auto rank = [&](const Signals& bits) {
    return std::tuple(!constant_value(bits), rows(bits), bits);
  };
  if (rank(a) < rank(b)) return multiply(b, a);
  if (constant_value(b) && rows(negate(b)) + 1 < rows(b)) return negate(multiply(a, negate(b)));

  Signals product(a.size(), never);
  for (std::size_t shift = 0; shift < b.size(); ++shift) {
    if (b[shift] == never) continue;
    Signals row(a.size(), never);
    for (std::size_t bit = shift; bit < row.size(); ++bit)
      row[bit] = both(a[bit - shift], b[shift]);
    product = ripple(product, row);
  }
  return product;
}

std::pair<Signals, Signals> WordBuilder::divide(const Signals& dividend, const Signals& divisor) {
  const std::size_t width = dividend.size();
  const mpz_class known_divisor = constant_value(divisor).value_or(0);
  Signals quotient(width);
  Signals rest;
  for (std::size_t bit = width; bit-- > 0;) {
    rest.insert(rest.begin(), dividend[bit]);
    quotient[bit] = compare_bits(resized(rest, width), Relation::at_least, divisor);
    rest =
        choose(quotient[bit], ripple(rest, inverted(resized(divisor, rest.size())), always), rest);
    if (known_divisor > 0) limit(rest, known_divisor - 1);
  }
  return {quotient, rest};
}

Signal WordBuilder::compare_bits(const Signals& a, Relation relation, const Signals& b) {
  if (relation == Relation::at_most) return compare_bits(b, Relation::at_least, a);
  Signal holds = always;
  for (std::size_t bit = 0; bit < a.size(); ++bit) {
    holds = relation == Relation::equal ? both(holds, ~differ(a[bit], b[bit]))
                                        : majority(a[bit], ~b[bit], holds);
  }
  return holds;
}

Signal WordBuilder::compare(const Signals& a, Relation relation, const Signals& b) {
  const std::optional<mpz_class> bound = constant_value(b);
  if (!bound && constant_value(a)) return compare(b, mirrored(relation), a);
  // a - b = c is a = b + c, which relates the operands' bits directly.
  if (const auto found = differences_.find(a);
      bound && relation == Relation::equal && found != differences_.end()) {
    return compare_bits(found->second.first, relation, ripple(found->second.second, b));
  }
  const Sum* const whole = bound ? find_sum(a) : nullptr;
  if (whole == nullptr || whole->addend_count < least_chained_addends ||
      whole->addend_count > spare_addends_) {
    return compare_bits(a, relation, b);
  }
  spare_addends_ -= whole->addend_count;
  std::vector<Signals> addends;
  for (std::vector pending{whole}; !pending.empty();) {
    const Sum* const sum = pending.back();
    pending.pop_back();
    if (sum->left == nullptr) {
      addends.push_back(sum->bits);
    } else {
      pending.insert(pending.end(), {sum->right, sum->left});
    }
  }
  return compare_total(std::move(addends), relation, *bound);
}

Signal WordBuilder::linear(std::span<const mpz_class> coefficients, std::span<const Signal> signals,
                           Relation relation, mpz_class bound) {
  std::vector<Signals> addends;
  for (std::size_t place = 0; place < signals.size(); ++place) {
    const mpz_class size = abs(coefficients[place]);
    const bool is_negative = coefficients[place] < 0;
    if (is_negative) bound += size;
    addends.push_back(
        constant_bits(size, bit_length(size), is_negative ? ~signals[place] : signals[place]));
  }
  return compare_total(std::move(addends), relation, std::move(bound));
}

Signal WordBuilder::compare_total(std::vector<Signals> addends, Relation relation,
                                  mpz_class bound) {
  mpz_class most;
  for (const Signals& addend : addends) most += largest_value(addend);
  if (bound < 0) return relation == Relation::at_least ? always : never;
  if (bound > most) return relation == Relation::at_most ? always : never;
  // Near the top, what the addends lack makes the smaller totals.
  if (bit_length(most - bound) < bit_length(bound)) {
    for (Signals& addend : addends) {
      for (Signal& bit : addend) bit = bit == never ? never : ~bit;
    }
    bound = most - bound;
    relation = mirrored(relation);
  }

  const std::size_t width = bit_length(bound);
  Signals total(width + 1, never);
  Signal has_overflowed = never;
  mpz_class reach;
  for (Signals& addend : addends) {
    for (; addend.size() > width; addend.pop_back()) {
      has_overflowed = either(has_overflowed, addend.back());
    }
    reach += largest_value(addend);
    total = ripple(total, resized(addend, width + 1));
    limit(total, reach);
    has_overflowed = either(has_overflowed, std::exchange(total.back(), never));
  }
  total.back() = has_overflowed;
  return compare_bits(total, relation, constant_bits(bound, width + 1));
}

}  // namespace quadrat::internal
