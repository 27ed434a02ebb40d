#include "counter/counting_plan.hpp"

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <cmath>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <vector>

namespace quadrat {
namespace {

/// Cantelli's inequality for a cell, whose variance is at most its mean: a bound on the chance
/// that its size misses the mean by `distance` or more on one given side.
double tail(double mean, double distance) {
  return distance > 0 ? mean / (mean + distance * distance) : 1;
}

/// The levels' mean sizes are s, 2s, 4s, ..., s/2, s/4, ... for an unknown s in [1, 2]. A slice
/// stands for all s in [low, high], and each term takes whichever end is worse for it.
struct Slice {
  double low;
  double high;

  Slice doubled() const { return {2 * low, 2 * high}; }
  Slice halved() const { return {low / 2, high / 2}; }
};

// How many levels are tried as the cut between "bounded one by one" and "bounded together".
constexpr int cuts_tried = 6;

double bound_too_low(const RoundRule& rule, double factor, Slice level) {
  const auto least = static_cast<double>(rule.least_size);
  const auto greatest = static_cast<double>(rule.greatest_size);
  const auto threshold = static_cast<double>(rule.threshold);
  // Start at the deepest level that can be too low at all.
  while (level.high > least * factor) level = level.halved();
  while (level.high <= least * factor) level = level.doubled();

  double best = 1;
  double deeper_levels = 0;
  for (int cut = 0; cut < cuts_tried; ++cut, level = level.doubled()) {
    best = std::min(best, deeper_levels + tail(level.low, level.low - threshold));
    if (greatest < threshold && level.high > greatest * factor) break;
    deeper_levels += tail(level.low, level.low - level.low / factor);
  }
  return best;
}

double bound_too_high(const RoundRule& rule, double factor, Slice level) {
  const auto least = static_cast<double>(rule.least_size);
  const auto greatest = static_cast<double>(rule.greatest_size);
  const double overflow = static_cast<double>(rule.threshold) + 1;
  // Start at the shallowest level that can be too high at all.
  while (level.low * factor < greatest) level = level.doubled();
  while (level.low * factor >= greatest) level = level.halved();

  double best = 1;
  double shallower_levels = 0;
  for (int cut = 0; cut < cuts_tried; ++cut, level = level.halved()) {
    const double mean_above = level.doubled().high;
    best = std::min(best, shallower_levels + tail(mean_above, overflow - mean_above));
    if (level.low * factor < least) break;
    shallower_levels += tail(level.low, level.low * factor - level.low);
  }
  return best;
}

/// Covers [1, 2] with slices, and splits each while that can still lower its bound.
template <class Bound>
double worst_over_slices(Bound bound) {
  constexpr double close_enough = 1e-4;
  constexpr double thinnest = 1e-12;
  double worst = 0;
  std::vector<Slice> slices{{1, 2}};
  while (!slices.empty()) {
    const Slice slice = slices.back();
    slices.pop_back();
    const double middle = std::midpoint(slice.low, slice.high);
    const double value = bound(slice);
    if (value <= std::max(worst, bound({middle, middle}) + close_enough) ||
        slice.high - slice.low < thinnest) {
      worst = std::max(worst, value);
    } else {
      slices.push_back({slice.low, middle});
      slices.push_back({middle, slice.high});
    }
  }
  return worst;
}

}  // namespace

void Guarantee::validate() const {
  if (!std::isfinite(epsilon) || epsilon <= 0) {
    throw std::invalid_argument("epsilon must be a finite number above 0");
  }
  if (std::isnan(delta) || delta <= 0 || delta >= 1) {
    throw std::invalid_argument("delta must be above 0 and below 1");
  }
}

RoundRule round_rule(double epsilon) {
  using std::numbers::sqrt2;
  const double pivot = 9.84 * (1 + 1 / epsilon) * (1 + 1 / epsilon);
  const auto threshold = static_cast<std::uint64_t>(1 + pivot * (1 + epsilon / (1 + epsilon)));
  const auto whole = [](double size) { return static_cast<std::uint64_t>(std::round(size)); };
  if (epsilon < sqrt2 - 1) {
    return {threshold, whole(pivot * std::sqrt(1 + 2 * epsilon) / 2), threshold};
  }
  if (epsilon < 1) return {threshold, whole(pivot / sqrt2), threshold};
  if (epsilon < 3) return {threshold, whole(pivot), threshold};
  const std::uint64_t fixed = whole(epsilon < 4 * sqrt2 - 1 ? pivot : sqrt2 * pivot);
  return {threshold, fixed, fixed};
}

RoundErrors bound_round_errors(const RoundRule& rule, double epsilon) {
  // Far more than floating point loses below, in either direction.
  constexpr double margin = 1e-6;
  const double factor = 1 + epsilon * (1 - margin);
  const auto worst = [&](auto bound) {
    return margin + worst_over_slices([&](Slice slice) { return bound(rule, factor, slice); });
  };
  return {worst(bound_too_low), worst(bound_too_high)};
}

double bound_median_error(const RoundErrors& errors, unsigned rounds) {
  const auto majority = [&](double chance) {
    return cdf(complement(boost::math::binomial(rounds, chance), rounds / 2));
  };
  return majority(errors.too_low) + majority(errors.too_high);
}

CountingPlan plan_count(const Guarantee& guarantee) {
  guarantee.validate();
  // Below this no cell that fits in memory overflows, so the one round counts exactly.
  constexpr double least_epsilon = 1e-7;
  if (guarantee.epsilon < least_epsilon) return {{.threshold = ~std::uint64_t{0} - 1}, 1};
  // A tighter tolerance implies a looser one, and the rule gets no cheaper beyond this.
  constexpr double greatest_epsilon = 1000;
  const double epsilon = std::min(guarantee.epsilon, greatest_epsilon);

  // One round often keeps the guarantee, but the median of three is much closer on average.
  CountingPlan plan{round_rule(epsilon), 3};
  const RoundErrors errors = bound_round_errors(plan.rule, epsilon);
  if (std::max(errors.too_low, errors.too_high) >= 0.5) {
    throw std::logic_error("no number of rounds can give the guarantee");
  }
  while (bound_median_error(errors, plan.rounds) >= guarantee.delta) plan.rounds += 2;
  return plan;
}

}  // namespace quadrat
