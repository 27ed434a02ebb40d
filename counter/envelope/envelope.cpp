#include "counter/envelope/envelope.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/product.hpp"
#include "core/rounding.hpp"

namespace quadrat::internal {
namespace {

/// 2^`log`, to within a factor 1 + 2^-26.
mpq_class rational_power(double log) {
  if (log == impossible) return 0;
  const double whole = std::floor(log);
  const mpq_class mantissa = power_of_two(log - whole);
  const auto shift = static_cast<mp_bitcnt_t>(std::abs(whole));
  return whole < 0 ? mpq_class(mantissa >> shift) : mpq_class(mantissa << shift);
}

/// An entry's index is twice its context's, as the two values stand side by side.
std::vector<Envelope::Field> fields_of(std::span<const Depth> context) {
  std::vector<Envelope::Field> fields;
  for (std::uint32_t bit = 0; bit < context.size(); ++bit) {
    const Depth depth = context[bit];
    if (bit > 0 && depth == context[bit - 1] + 1 && depth % Envelope::word_bits != 0) {
      fields.back().mask = 2 * fields.back().mask + 1;
    } else {
      fields.push_back({depth / Envelope::word_bits, depth % Envelope::word_bits, 1, bit + 1});
    }
  }
  return fields;
}

/// A product of many numbers, most of which fit in a word.
class WordProduct {
 public:
  void multiply_by(const auto& factor) {
    constexpr std::size_t long_run = 32;
    run_ *= factor;
    if (mpz_size(run_.get_mpz_t()) > long_run) product_.multiply_by(std::exchange(run_, 1));
  }
  mpz_class value() const { return product_.value() * run_; }

 private:
  mpz_class run_ = 1;
  Product<mpz_class> product_;
};

}  // namespace

Envelope::Envelope(std::shared_ptr<const EnvelopeProblem> problem, const Recipe& recipe,
                   const Layout& layout, MiniBucketBound bound, Meter& meter)
    : problem_(std::move(problem)),
      recipe_(recipe),
      schedule_({problem_, &problem_->cnf},
                {layout.variables.begin(), layout.variables.begin() + layout.drawn}),
      factors_(layout.drawn),
      depths_(layout.depths),
      log_upper_(bound.value()),
      upper_(rational_power(log_upper_ + grid)) {
  meter.charge(20'000 + 40 * problem_->cnf.size());
  if (!bound.is_in_range()) throw std::logic_error("the numbers of an envelope are out of range");
  if (layout.is_tight) {
    // Lemma 7 of docs/guarantees.md.
    const auto roundings =
        static_cast<double>(std::size_t{32} * layout.drawn + 2 * problem_->tables.size() + 1);
    least_ = ceiling_of(rational_power(log_upper_ - roundings * grid));
  }
  for (Depth depth = 0; depth < layout.drawn; ++depth) {
    for (auto id = layout.buckets[depth].begin; id < layout.buckets[depth].end; ++id) {
      factors_[depth].push_back(
          {fields_of(layout.mini_buckets[id].context()), bound.take_log_ratios(id)});
      work_to_keep_ += 20 + 2 * factors_[depth].back().context.size();
    }
  }
  const std::size_t words = mpz_size(upper_.get_num_mpz_t()) + layout.drawn / 2;
  for (const BitTable& table : problem_->tables) work_to_keep_ += 20 + 2 * table.bits.size();
  work_to_keep_ += 1000 + 4 * words * static_cast<Work>(std::sqrt(words));
}

std::array<std::int32_t, 2> Envelope::chances(Depth depth,
                                              std::span<const std::uint32_t> words) const {
  double if_false = 0;
  double if_true = 0;
  for (const Factor& factor : factors_[depth]) {
    std::uint32_t index = 0;
    for (const Field& field : factor.context) index |= field.of(words[field.word]);
    if_false += factor.log_ratios[index];
    if_true += factor.log_ratios[index + 1];
  }
  return {chance(if_false), chance(if_true)};
}

bool Envelope::keeps(std::span<const std::uint32_t> words, RandomStream& random) const {
  WordProduct weight;
  WordProduct reach;
  for (Depth depth = 0; depth < depths(); ++depth) {
    const bool value = (words[depth / word_bits] >> depth % word_bits & 1U) != 0;
    const auto [of_false, of_true] = chances(depth, words);
    if (of_false > (1 << chance_bits) - of_true) {
      throw std::logic_error("the chances of a step add up to more than 1");
    }
    reach.multiply_by(value ? of_true : of_false);
    const Var var = schedule_.support()[depth];
    if (const auto& pair = problem_->weights[var]) {
      weight.multiply_by(pair->of(Lit::of(var, value)));
    }
  }
  mpz_class due = weight.value() * upper_.get_den() << mp_bitcnt_t{chance_bits} * depths();
  mpz_class given = reach.value() * upper_.get_num();
  const std::uint64_t coin = random.word();
  if (!problem_->tables.empty()) {
    // Exact entries are slow to get, so floats decide unless the coin is within their error.
    constexpr std::uint64_t most_error = std::uint64_t{1} << 36U;
    WideFloat rounded = WideFloat(due) / WideFloat(given);
    for (const BitTable& table : problem_->tables)
      rounded = rounded * table.source->magnitude(place_in(table, words)).scaled(table.exponent);
    const std::uint64_t boundary = rounded.leading_fraction();
    if (~boundary > most_error && std::max(coin, boundary) - std::min(coin, boundary) > most_error)
      return coin < boundary;
    Product<mpq_class> entries;
    for (const BitTable& table : problem_->tables) {
      entries.multiply_by(table.source->exact(place_in(table, words)) *
                          WideFloat(1).scaled(table.exponent).to_fraction());
    }
    const mpq_class exact = entries.value();
    due *= exact.get_num();
    given *= exact.get_den();
  }
  if (due > given) throw std::logic_error("a solution sticks out of the envelope");
  return random.picks_first(due, given - due, coin);
}

std::uint32_t Envelope::place_in(const BitTable& table,
                                 std::span<const std::uint32_t> words) const {
  std::size_t code = 0;
  for (std::size_t bit = 0; bit < table.bits.size(); ++bit) {
    const Depth depth = depths_[table.bits[bit]];
    code |= std::size_t{words[depth / word_bits] >> depth % word_bits & 1U} << bit;
  }
  return table.place_of(code).value();
}

std::shared_ptr<const Envelope> build_envelope(std::shared_ptr<const EnvelopeProblem> problem,
                                               const Recipe& recipe, VectorWidth width,
                                               Meter& meter) {
  const Layout layout = lay_out(*problem, recipe.shape, meter);
  MiniBucketBound bound(*problem, layout, width, meter);
  for (unsigned pass = 0; pass < recipe.passes; ++pass) bound.tighten();
  return std::make_shared<Envelope>(std::move(problem), recipe, layout, std::move(bound), meter);
}

}  // namespace quadrat::internal
