#include "counter/envelope/envelope_counter.hpp"

#include <gtest/gtest.h>

#include <boost/math/special_functions/gamma.hpp>
#include <cmath>

#include "counter/envelope/arrivals.hpp"
#include "counter/envelope/envelope_bounds.hpp"
#include "support/envelope_problems.hpp"
#include "support/formulas.hpp"
#include "support/statistics.hpp"

namespace quadrat::internal::testing {
namespace {

/// Estimates over the truth, from one sampler, which tightens as it goes.
std::vector<double> envelope_ratios(const EnvelopeProblem& problem, const mpz_class& truth,
                                    const RejectionSettings& settings, const Guarantee& guarantee,
                                    unsigned runs, std::uint64_t affordable = 0) {
  RejectionSampler sampler(problem, settings, no_checkpoint);
  const std::vector<std::size_t> components = ensure_envelopes(sampler);
  RandomStream clock({settings.seed, Purpose::envelope_clock}, 0);
  std::vector<double> ratios;
  while (ratios.size() < runs) {
    const mpq_class estimate = count_by_envelope(sampler, components, guarantee, affordable, clock);
    ratios.push_back(mpq_class(estimate / truth).get_d());
  }
  return ratios;
}

unsigned ratios_outside(const std::vector<double>& ratios, double epsilon) {
  return static_cast<unsigned>(std::ranges::count_if(
      ratios, [&](double ratio) { return std::max(ratio, 1 / ratio) > 1 + epsilon; }));
}

TEST(Arrivals, TimesHaveTheGammaLawAcrossEnvelopes) {
  RandomStream clock({}, 0);
  for (const std::uint64_t draws : {1ULL, 2ULL, 30ULL, 100'000'000'000ULL}) {
    std::vector<std::uint64_t> deciles(10);
    for (int run = 0; run < 3000; ++run) {
      Arrivals arrivals(clock);
      arrivals.add_draws(0, 1000);
      arrivals.add_draws(draws / 2, 7);
      arrivals.add_draws(0, mpq_class(1, 3));
      arrivals.add_draws(draws - draws / 2, 7);
      const double time = 7 * arrivals.time().get_d();
      const auto shape = static_cast<double>(draws);
      const double below = draws < 1000 ? boost::math::gamma_p(shape, time)
                                        : std::erfc((shape - time) / std::sqrt(2 * shape)) / 2;
      ++deciles.at(static_cast<std::size_t>(10 * below));
    }
    EXPECT_TRUE(fits(deciles)) << draws;
  }
}

TEST(EnvelopePlan, NeedsTheHitsThatTheProofsTable) {
  EXPECT_EQ(hits_needed({0.8, 0.2}, 1), 6);
  EXPECT_EQ(hits_needed({0.8, 0.05}, 1), 12);
  EXPECT_EQ(hits_needed({0.8, 0.01}, 1), 20);
  EXPECT_EQ(hits_needed({0.1, 0.05}, 1), 424);
  EXPECT_EQ(hits_needed({0.8, 0.2}, 2), 41);
  EXPECT_EQ(hits_needed({0.8 * 31 / 32, 0.2 * 15 / 16}, 1), 7);
  EXPECT_EQ(hits_needed({0.8 * 31 / 32, 0.2 / 8 * 15 / 16}, 1), 17);
  EXPECT_GT(hits_needed({least_envelope_epsilon / 3, 1e-300}, 1), 1e12);
  EXPECT_EQ(hits_needed({1000, 0.99}, 1), 2);
}

TEST(EnvelopePlan, APartOfDeltaThatWasRoundedToZeroIsStillMet) {
  // This solves 3 exp(-(h - 1) ln(2)^2 / (2 (1 + ln 2))) <= 2^-1201.
  EXPECT_EQ(hits_needed({1, 0}, 1), 5877);
}

TEST(EnvelopePlan, BoundsTheErrorOfAProduct) {
  constexpr unsigned runs = 2000;
  RandomStream clock({}, 1);
  for (const auto& [components, epsilon] : {std::pair{2U, 0.8}, {3U, 20.0}, {12U, 0.1}}) {
    const std::uint64_t hits = hits_needed({epsilon, 0.3}, components);
    std::vector<double> ratios(runs, 1);
    for (double& ratio : ratios) {
      for (unsigned component = 0; component < components; ++component) {
        Arrivals arrivals(clock);
        arrivals.add_draws(hits, 1);
        ratio *= static_cast<double>(hits - 1) / arrivals.time().get_d();
      }
    }
    EXPECT_TRUE(misses_are_plausible(ratios_outside(ratios, epsilon), runs, 0.3));
  }
}

// The law of the error is known, so too few misses would be a fault as well.
TEST(EnvelopeCounter, MissesExactlyAsOftenAsItsPlanSays) {
  EnvelopeProblem problem = unweighted_problem(random_3cnf(16, 40, 3));
  for (Var var = 0; var < 8; ++var) problem.weights[var] = {var + 2, 5};
  problem.kinds.back() = EnvelopeProblem::Kind::hidden;
  constexpr unsigned runs = 1500;
  const std::vector<double> ratios =
      envelope_ratios(problem, total_weight(problem), {.max_i_bound = 3}, {0.8, 0.2}, runs);
  const unsigned misses = ratios_outside(ratios, 0.8);
  EXPECT_TRUE(misses_are_plausible(misses, runs, 0.2));
  EXPECT_TRUE(hits_are_plausible(misses, runs, bound_arrival_error(7, 1, 0.8))) << misses;
}

TEST(EnvelopeCounter, KeepsItsGuaranteeOnSmallCountsAndSeveralComponents) {
  std::vector<double> ratios;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    const EnvelopeProblem problem = random_envelope_problem(seed, seed % 4 == 0 ? 2 : 1);
    const mpz_class truth = total_weight(problem);
    if (truth == 0) continue;
    const RejectionSettings settings{seed, 1 + seed % 2, 2 + seed % 2};
    std::ranges::copy(envelope_ratios(problem, truth, settings, {0.3, 0.05}, 5),
                      std::back_inserter(ratios));
  }
  const auto runs = static_cast<unsigned>(ratios.size());
  EXPECT_GT(runs, 250);
  EXPECT_TRUE(misses_are_plausible(ratios_outside(ratios, 0.3), runs, 0.05));
}

TEST(EnvelopeBounds, TheLikelyOnesAreWrongAsSeldomAsTheirRiskAllows) {
  const EnvelopeProblem problem = unweighted_problem(random_3cnf(18, 30, 4));
  const mpz_class truth = total_weight(problem);
  RejectionSampler sampler(problem, {.max_i_bound = 3}, no_checkpoint);
  const std::vector<std::size_t> components = ensure_envelopes(sampler);
  RandomStream clock({}, 2);
  constexpr unsigned runs = 1000;
  unsigned misses = 0;
  unsigned low_uppers = 0;
  for (unsigned run = 0; run < runs; ++run) {
    EnvelopeBounds bounds(sampler, 0.6, clock);
    sampler.draw(0, 20, [&](const DrawBatch& batch, const Envelope& envelope) {
      bounds.note(0, batch, envelope);
    });
    const Bounds found = bounds.of(components);
    ASSERT_TRUE(found.lower <= truth && truth <= found.upper);
    misses += found.likely_lower > truth ? 1 : 0;
    low_uppers += *found.likely_upper < truth ? 1 : 0;
    ASSERT_LT(*found.likely_upper, 6 * truth);
  }
  // Each has a third of the risk.
  EXPECT_TRUE(misses_are_plausible(low_uppers, runs, 0.2));
  EXPECT_TRUE(misses_are_plausible(misses, runs, 0.2));
  EXPECT_GT(misses, 0.05 * runs);
}

TEST(EnvelopeBounds, ImportanceSamplesGiveCloseLowerBoundsThatKeepTheirRisk) {
  unsigned runs = 0;
  unsigned misses = 0;
  unsigned loose = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const EnvelopeProblem problem = random_envelope_problem(seed);
    const mpz_class truth = total_weight(problem);
    if (truth == 0) continue;
    RejectionSampler sampler(problem, {.max_i_bound = 2}, no_checkpoint);
    const std::vector<std::size_t> components = ensure_envelopes(sampler);
    RandomStream clock({seed}, 2);
    EnvelopeBounds bounds(sampler, 0.6, clock);
    for (int turn = 0; turn < 50; ++turn) bounds.sample_for(components, Work{500} * turn);
    const Bounds found = bounds.of(components);
    ASSERT_TRUE(found.lower <= truth && 0 < found.likely_lower) << seed;
    ++runs;
    misses += found.likely_lower > truth ? 1 : 0;
    loose += 2 * found.likely_lower < truth ? 1 : 0;
  }
  EXPECT_GT(runs, 100);
  EXPECT_TRUE(misses_are_plausible(misses, runs, 0.2));
  EXPECT_LT(loose, runs / 4);
}

TEST(EnvelopeCounter, NeedsNoDrawsIfNoBucketIsSplit) {
  // No two neighbours are false: a Fibonacci number.
  Formula chain;
  chain.variable_count = 20'000;
  for (Var var = 1; var < chain.variable_count; ++var) {
    chain.clauses.add({Lit::positive(var - 1), Lit::positive(var)});
  }
  const mpz_class truth = fibonacci(mpz_class(chain.variable_count + 2));
  const std::vector<double> ratios =
      envelope_ratios(unweighted_problem(chain), truth, {}, {0.8, 0.2}, 2);
  EXPECT_NEAR(ratios[0], 1, 0.001);
  EXPECT_EQ(ratios[0], ratios[1]);
}

TEST(EnvelopeCounter, ComesCloserWhereHitsAreCheap) {
  const EnvelopeProblem problem = unweighted_problem(random_3cnf(18, 30, 4));
  const std::vector<double> ratios =
      envelope_ratios(problem, total_weight(problem), {.max_i_bound = 4}, {0.8, 0.2}, 3, 10'000);
  EXPECT_EQ(ratios_outside(ratios, 0.06), 0);
}

}  // namespace
}  // namespace quadrat::internal::testing
