#include "queries/check/uniformity.hpp"

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <cmath>
#include <span>
#include <vector>

#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

std::vector<std::uint64_t> times_true(const Frequencies& frequencies) {
  std::vector<std::uint64_t> counts(frequencies.begin()->first.size());
  for (const auto& entry : frequencies) {
    for_each_set_bit(entry.first, [&](std::size_t var) { counts[var] += entry.second; });
  }
  return counts;
}

/// Fisher's exact test: the chance of `hits` or more among `drawn` that are taken from `all`, of
/// which `marked` are hits.
double chance_of_at_least(std::uint64_t hits, std::uint64_t drawn, std::uint64_t marked,
                          std::uint64_t all) {
  const auto log_choices = [](std::uint64_t from, std::uint64_t taken) {
    const auto log_factorial = [](std::uint64_t number) {
      return boost::math::lgamma(static_cast<double>(number) + 1);
    };
    return log_factorial(from) - log_factorial(taken) - log_factorial(from - taken);
  };
  double term = std::exp(log_choices(marked, hits) + log_choices(all - marked, drawn - hits) -
                         log_choices(all, drawn));
  constexpr double negligible = 1e-12;
  double sum = 0;
  for (; term > negligible * sum; ++hits) {
    sum += term;
    term *= static_cast<double>(marked - hits) * static_cast<double>(drawn - hits) /
            (static_cast<double>(hits + 1) * static_cast<double>(all - marked + hits + 1 - drawn));
  }
  return sum;
}

/// Fisher's test of several events, on both tails and with Bonferroni's correction.
class FisherTests {
 public:
  FisherTests(std::uint64_t drawn, std::uint64_t reference_size)
      : drawn_(drawn), all_(drawn + reference_size) {}

  /// Takes how often an event occurs among the samples, and in the reference. Negating its last
  /// literal must give the opposite event.
  void add(std::initializer_list<Lit> event, std::uint64_t hits, std::uint64_t reference_hits) {
    std::uint64_t marked = hits + reference_hits;
    if (marked == 0 || marked == all_) return;
    const double excess = static_cast<double>(hits) / static_cast<double>(drawn_) -
                          static_cast<double>(marked) / static_cast<double>(all_);
    if (excess < 0) {
      hits = drawn_ - hits;
      marked = all_ - marked;
    }
    const double chance = chance_of_at_least(hits, drawn_, marked, all_);
    // The chances of a strong bias all round to 0.
    if (chance < worst_.p_value || (chance == worst_.p_value && std::abs(excess) > worst_excess_)) {
      worst_ = {chance, event};
      if (excess < 0) worst_.favoured.back() = ~worst_.favoured.back();
      worst_excess_ = std::abs(excess);
    }
    tails_ += 2;
  }

  FrequencyTest result() const {
    return {std::min(1.0, std::max(tails_, 1.0) * worst_.p_value), worst_.favoured};
  }

 private:
  std::uint64_t drawn_;
  std::uint64_t all_;
  double tails_ = 0;
  FrequencyTest worst_;
  double worst_excess_ = 0;
};

/// For each of the variables, its value in every sample.
std::vector<Bits> columns_of(const Frequencies& frequencies, std::span<const Var> places) {
  std::vector<Bits> columns(places.size());
  for (const auto& [sample, count] : frequencies) {
    throw_if_cancelled();
    for (std::size_t i = 0; i < places.size(); ++i)
      columns[i].resize(columns[i].size() + count, sample[places[i]]);
  }
  return columns;
}

std::uint64_t pairs_among(std::uint64_t count) { return count * (count - 1) / 2; }

/// Deals `drawn` of `all` samples at random, and counts the equal pairs among them. `groups` are
/// the sizes of the sets of equal samples.
std::uint64_t deal_equal_pairs(const std::vector<std::uint64_t>& groups, std::uint64_t drawn,
                               std::uint64_t all, RandomStream& random) {
  std::uint64_t pairs = 0;
  for (const std::uint64_t size : groups) {
    std::uint64_t dealt = 0;
    for (std::uint64_t i = 0; i < size; ++i) dealt += random.below(all--) < drawn - dealt ? 1 : 0;
    drawn -= dealt;
    pairs += pairs_among(dealt);
  }
  return pairs;
}

}  // namespace

std::uint64_t total_of(const Frequencies& frequencies) {
  std::uint64_t total = 0;
  for (const auto& [sample, count] : frequencies) total += count;
  return total;
}

double test_goodness_of_fit(const Frequencies& samples, std::uint64_t solutions) {
  if (solutions < 2) return 1;
  const double expected = static_cast<double>(total_of(samples)) / static_cast<double>(solutions);
  double statistic = expected * static_cast<double>(solutions - samples.size());
  for (const auto& [sample, count] : samples) {
    statistic += std::pow(static_cast<double>(count) - expected, 2) / expected;
  }
  return cdf(complement(boost::math::chi_squared(static_cast<double>(solutions - 1)), statistic));
}

FrequencyTest test_variable_frequencies(const Frequencies& samples, const Frequencies& reference) {
  const std::vector<std::uint64_t> hits = times_true(samples);
  const std::vector<std::uint64_t> reference_hits = times_true(reference);
  FisherTests tests(total_of(samples), total_of(reference));
  for (Var place = 0; place < hits.size(); ++place)
    tests.add({Lit::positive(place)}, hits[place], reference_hits[place]);
  return tests.result();
}

FrequencyTest test_pairs_of_variables(const Frequencies& samples, const Frequencies& reference,
                                      RandomStream random) {
  const std::uint64_t all = total_of(samples) + total_of(reference);
  const std::vector<std::uint64_t> hits = times_true(samples);
  const std::vector<std::uint64_t> reference_hits = times_true(reference);
  std::vector<Var> places;
  for (Var place = 0; place < hits.size(); ++place) {
    const std::uint64_t marked = hits[place] + reference_hits[place];
    if (marked > 0 && marked < all) places.push_back(place);
  }
  // These keep the test within about a second.
  constexpr std::size_t most_variables = 512;
  constexpr double most_bits_compared = 1e11;
  const auto affordable =
      static_cast<std::size_t>(std::sqrt(2 * most_bits_compared / static_cast<double>(all)));
  const std::size_t taken = std::min({places.size(), most_variables, affordable});
  for (std::size_t i = 0; i < taken; ++i)
    std::swap(places[i], places[i + random.below(places.size() - i)]);
  places.resize(taken);
  std::ranges::sort(places);

  const std::vector<Bits> own = columns_of(samples, places);
  const std::vector<Bits> others = columns_of(reference, places);
  FisherTests tests(total_of(samples), total_of(reference));
  for (std::size_t first = 0; first < taken; ++first) {
    throw_if_cancelled();
    for (std::size_t second = 0; second < first; ++second) {
      tests.add({Lit::positive(places[second]), Lit::negative(places[first])},
                (own[first] ^ own[second]).count(), (others[first] ^ others[second]).count());
    }
  }
  return tests.result();
}

double test_collisions(const Frequencies& samples, const Frequencies& reference,
                       RandomStream random) {
  Frequencies pooled = reference;
  std::uint64_t observed = 0;
  for (const auto& [sample, count] : samples) {
    pooled[sample] += count;
    observed += pairs_among(count);
  }
  std::vector<std::uint64_t> groups;
  for (const auto& [sample, count] : pooled) {
    if (count > 1) groups.push_back(count);
  }

  // The samples themselves are the first deal. Once both tails are well filled, the test is passed.
  constexpr unsigned most_deals = 10'000;
  constexpr unsigned well_filled = 50;
  const std::uint64_t drawn = total_of(samples);
  const std::uint64_t all = total_of(pooled);
  unsigned deals = 1;
  unsigned as_many = 1;
  unsigned as_few = 1;
  for (; deals < most_deals && std::min(as_many, as_few) < well_filled; ++deals) {
    const std::uint64_t pairs = deal_equal_pairs(groups, drawn, all, random);
    as_many += pairs >= observed ? 1 : 0;
    as_few += pairs <= observed ? 1 : 0;
  }
  return std::min(1.0, 2.0 * std::min(as_many, as_few) / deals);
}

}  // namespace quadrat::internal
