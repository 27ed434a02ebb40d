#include "counter/envelope/envelope_counter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <functional>
#include <ranges>
#include <utility>

#include "core/as_long.hpp"
#include "core/closeness.hpp"
#include "core/product.hpp"
#include "counter/envelope/arrivals.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

// Beyond it there is nothing to gain, and products could overflow.
constexpr double most_epsilon = 1000;
// The parts of epsilon and of delta that are set aside for rounding to a whole number.
constexpr double epsilon_for_rounding = 1.0 / 32;
constexpr double delta_for_rounding = 1.0 / 16;

/// The logarithm of Lemma 10's bound for any number of components.
double log_arrival_error(std::uint64_t hits, std::size_t components, double epsilon) {
  const double log_f = std::log1p(std::min(epsilon, most_epsilon));
  return std::log(2 + std::min(epsilon, most_epsilon)) -
         static_cast<double>(hits - 1) * log_f * log_f /
             (2 * (static_cast<double>(components) + log_f));
}

bool suffice(std::uint64_t hits, std::size_t components, const Guarantee& guarantee) {
  if (guarantee.has_negligible_delta()) {
    return -log_arrival_error(hits, components, guarantee.epsilon) >=
           Guarantee::negligible_bits * std::log(2.0);
  }
  constexpr double floating_point_error = 1e-9;
  return bound_arrival_error(hits, components, guarantee.epsilon) * (1 + floating_point_error) <=
         guarantee.delta;
}

/// The count is certain to lie between the two.
std::pair<mpz_class, mpz_class> bracket_of(const RejectionSampler& sampler,
                                           std::span<const std::size_t> components) {
  Product<mpz_class> least;
  Product<mpz_class> most;
  for (const std::size_t component : components) {
    const Envelope& envelope = *sampler.search(component).envelope();
    least.multiply_by(std::max<mpz_class>(envelope.least(), 1));
    most.multiply_by(envelope.most());
  }
  return {least.value(), most.value()};
}

mpq_class estimate_from(RejectionSampler& sampler, std::span<const std::size_t> components,
                        std::uint64_t hits, RandomStream& clock) {
  Product<mpq_class> estimate;
  for (const std::size_t component : components) {
    Arrivals arrivals(clock);
    sampler.draw(component, hits, [&](const DrawBatch& batch, const Envelope& envelope) {
      arrivals.add_draws(batch.draws, envelope.upper());
    });
    estimate.multiply_by(as_long(hits - 1) / arrivals.time());
  }
  // Moving into certain bounds is moving towards the count.
  const auto [least, most] = bracket_of(sampler, components);
  return std::clamp<mpq_class>(estimate.value(), least, most);
}

mpz_class nearest_count(const mpq_class& estimate) { return mpz_class(estimate + 0.5); }

/// The hits that are needed, or more if they are affordable. It must be fixed before a draw counts.
std::uint64_t plan_hits(const Guarantee& guarantee, std::size_t components,
                        std::uint64_t affordable) {
  const std::uint64_t needed = hits_needed(guarantee, components);
  const std::uint64_t more = std::min(affordable, hits_hoped_for(components));
  return more > needed && suffice(more, components, guarantee) ? more : needed;
}

/// A whole number that keeps the guarantee, from one or two independent estimates on tighter terms.
mpz_class whole_estimate(const Guarantee& guarantee,
                         const std::function<mpq_class(const Guarantee&)>& estimate) {
  const double epsilon = std::min(guarantee.epsilon, most_epsilon);
  const auto estimate_within = [&](double tolerance, double delta) {
    return estimate({tolerance * (1 - epsilon_for_rounding), delta});
  };
  const mpq_class first = estimate_within(epsilon, guarantee.delta * (1 - delta_for_rounding));
  mpz_class count = nearest_count(first);
  const double room = epsilon / (1 + epsilon) * epsilon_for_rounding / 2;
  if (abs(count - first) <= room * first) return count;
  // The count is so small that rounding matters. It at most doubles an error.
  return nearest_count(
      estimate_within(epsilon / (2 + epsilon), guarantee.delta * delta_for_rounding));
}

}  // namespace

double bound_arrival_error(std::uint64_t hits, std::size_t components, double epsilon) {
  if (components > 1) return std::exp(log_arrival_error(hits, components, epsilon));
  const auto h = static_cast<double>(hits);
  const double f = 1 + std::min(epsilon, most_epsilon);
  // Where a long double has 128 bits, the least epsilon needs more terms than Boost allows itself.
  using namespace boost::math::policies;
  const policy<max_series_iterations<100'000'000>> long_series;
  return boost::math::gamma_p(h, (h - 1) / f, long_series) +
         boost::math::gamma_q(h, (h - 1) * f, long_series);
}

std::uint64_t hits_needed(const Guarantee& guarantee, std::size_t components) {
  const auto are_too_few = [&](std::uint64_t hits) {
    return !suffice(hits, components, guarantee);
  };
  std::uint64_t enough = 2;
  while (are_too_few(enough)) enough *= 2;
  return *std::ranges::partition_point(std::views::iota(enough / 2 + 1, enough + 1), are_too_few);
}

// A component's estimate has a relative variance of about 1 / hits, and these add up.
std::uint64_t hits_hoped_for(std::size_t components) { return for_one_percent * components; }

void require_envelope_epsilon(const Guarantee& guarantee) {
  if (guarantee.epsilon >= least_envelope_epsilon) return;
  throw Unsupported(
      fmt::format("the envelope needs an epsilon of at least {}", least_envelope_epsilon));
}

mpz_class count_by_envelope(RejectionSampler& sampler, std::span<const std::size_t> components,
                            const Guarantee& guarantee, std::uint64_t affordable,
                            RandomStream& clock) {
  const double epsilon = std::min(guarantee.epsilon, most_epsilon);
  // Envelopes with no split bucket need no draws.
  const auto [least, most] = bracket_of(sampler, components);
  mpz_class middle = sqrt(least * most);
  const mpq_class factor = 1 + mpq_class(epsilon * (1 - epsilon_for_rounding));
  if (middle <= least * factor && most <= middle * factor) return middle;

  return whole_estimate(guarantee, [&](const Guarantee& terms) {
    return estimate_from(sampler, components, plan_hits(terms, components.size(), affordable),
                         clock);
  });
}

mpz_class count_union(CubeUnion& cubes, const Guarantee& guarantee, Work spare,
                      RandomStream& random, const Checkpoint& checkpoint) {
  Work reported = cubes.work();
  const auto draws_for = [&](std::uint64_t hits) {
    std::uint64_t draws = 0;
    for (; hits > 0; ++draws) {
      hits -= cubes.draw(random) ? 1 : 0;
      checkpoint(cubes.work() - std::exchange(reported, cubes.work()));
    }
    return draws;
  };

  constexpr std::uint64_t pilot_hits = 8;
  const Work start = cubes.work();
  draws_for(pilot_hits);
  const std::uint64_t affordable = spare * pilot_hits / (cubes.work() - start);
  return whole_estimate(guarantee, [&](const Guarantee& terms) {
    const std::uint64_t hits = plan_hits(terms, 1, affordable);
    Arrivals arrivals(random);
    arrivals.add_draws(draws_for(hits), cubes.upper());
    return std::clamp<mpq_class>(as_long(hits - 1) / arrivals.time(), cubes.least(), cubes.upper());
  });
}

}  // namespace quadrat::internal
