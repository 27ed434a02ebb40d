#include "support/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/chi_squared.hpp>
#include <numeric>

namespace quadrat::internal::testing {
namespace {

constexpr double significance = 1e-6;

double chance_of_at_least(double hits, double runs, double chance) {
  if (hits == 0) return 1;
  return cdf(complement(boost::math::binomial(runs, std::min(chance, 1.0)), hits - 1));
}

}  // namespace

bool misses_are_plausible(unsigned misses, unsigned runs, double delta) {
  return chance_of_at_least(misses, runs, delta) > significance;
}

bool hits_are_plausible(std::uint64_t hits, std::uint64_t runs, double chance) {
  const auto is_plausible = [&](std::uint64_t times, double each) {
    return chance_of_at_least(static_cast<double>(times), static_cast<double>(runs), each) >
           significance * 1e-5;
  };
  return is_plausible(hits, chance) && is_plausible(runs - hits, 1 - chance);
}

bool is_almost_uniform(std::span<const std::uint64_t> frequencies, double epsilon) {
  const double total = std::accumulate(frequencies.begin(), frequencies.end(), 0.0);
  const double uniform = 1.0 / static_cast<double>(frequencies.size());
  const double each = significance * uniform / 2;
  return std::ranges::all_of(frequencies, [&](std::uint64_t frequency) {
    const auto hits = static_cast<double>(frequency);
    return chance_of_at_least(hits, total, uniform * (1 + epsilon)) > each &&
           chance_of_at_least(total - hits, total, 1 - uniform / (1 + epsilon)) > each;
  });
}

bool fits(std::span<const std::uint64_t> frequencies, std::span<const double> weights) {
  if (frequencies.size() < 2) return true;
  const auto outcomes = static_cast<double>(frequencies.size());
  const double total = std::accumulate(frequencies.begin(), frequencies.end(), 0.0);
  const double total_weight =
      weights.empty() ? outcomes : std::accumulate(weights.begin(), weights.end(), 0.0);
  double statistic = 0;
  for (std::size_t i = 0; i < frequencies.size(); ++i) {
    const double expected = total * (weights.empty() ? 1 : weights[i]) / total_weight;
    const double excess = static_cast<double>(frequencies[i]) - expected;
    statistic += excess * excess / expected;
  }
  return cdf(complement(boost::math::chi_squared(outcomes - 1), statistic)) > significance;
}

}  // namespace quadrat::internal::testing
