#include "counter/hashing/weight_encoding.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/product.hpp"

namespace quadrat::internal {
namespace {

struct Imbalance {
  Lit lighter;
  mpz_class light;
  mpz_class heavy;
};

std::vector<Imbalance> imbalances(const Reduction& reduction, std::span<const Var> support) {
  std::vector<Imbalance> found;
  for (const Var var : support) {
    if (reduction.role(var) != Role::weighted) continue;
    const WholeWeight weight = as_real(reduction.weights().at(reduction.original(var)));
    const Lit lighter = Lit::of(var, weight.positive < weight.negative);
    found.push_back({lighter, weight.of(lighter), weight.of(~lighter)});
  }
  return found;
}

/// `patterns` / 2^`bits`.
struct BinaryFraction {
  mpz_class patterns;
  Var bits = 0;
};

/// The shortest that is at least light / heavy, and exceeds it by at most the share `error`.
BinaryFraction round_up(const Imbalance& weights, const mpq_class& error) {
  for (BinaryFraction rounded;; ++rounded.bits) {
    const mpz_class scaled = weights.light << rounded.bits;
    rounded.patterns = (scaled + weights.heavy - 1) / weights.heavy;
    if (rounded.patterns * weights.heavy - scaled <= error * scaled) return rounded;
  }
}

/// Adds helper variables that spell a binary number, which `lit` keeps below `limit.patterns`.
void limit_helpers(Cnf& cnf, Lit lit, const BinaryFraction& limit) {
  std::vector<Lit> clause{~lit};
  if (limit.patterns == 0) return cnf.clauses.add(clause);
  const mpz_class most = limit.patterns - 1;
  for (Var place = limit.bits; place-- > 0;) {
    clause.push_back(Lit::negative(cnf.variable_count++));
    if (mpz_tstbit(most.get_mpz_t(), place) == 1) continue;
    cnf.clauses.add(clause);
    clause.pop_back();
  }
}

}  // namespace

WeightEncoding::WeightEncoding(std::shared_ptr<const Schedule> weighted, const Reduction& reduction,
                               const mpq_class& error)
    : schedule_(std::move(weighted)) {
  const std::vector<Imbalance> all = imbalances(reduction, schedule_->support());
  if (all.empty()) return;

  Cnf cnf = *schedule_->cnf();
  const mpq_class error_each = error / (1 + error) / all.size();
  Product<mpz_class> weight_of_points;
  Product<mpz_class> patterns_of_points;
  for (const Imbalance& weights : all) {
    // Equal literals have been merged, each with a weight of 0.
    if (weights.heavy == 0) {
      for (const Lit lit : {weights.lighter, ~weights.lighter}) limit_helpers(cnf, lit, {});
      continue;
    }
    const BinaryFraction ratio = round_up(weights, error_each);
    limit_helpers(cnf, weights.lighter, ratio);
    weight_of_points.multiply_by(weights.light + weights.heavy);
    patterns_of_points.multiply_by(ratio.patterns + (mpz_class(1) << ratio.bits));
    const mpz_class keep = weights.light << ratio.bits;
    const mpz_class drop = ratio.patterns * weights.heavy - keep;
    if (drop > 0) rounded_.push_back({weights.lighter, keep, drop});
  }
  unit_ = mpq_class(weight_of_points.value()) / patterns_of_points.value();
  if (!rounded_.empty()) distortion_ = 1 + error;

  std::vector<Var> support = schedule_->support();
  for (Var helper = schedule_->cnf()->variable_count; helper < cnf.variable_count; ++helper)
    support.push_back(helper);
  schedule_ = std::make_shared<const Schedule>(std::make_shared<const Cnf>(std::move(cnf)),
                                               std::move(support));
}

bool WeightEncoding::keeps(const Model& model, RandomStream& random) const {
  return std::ranges::all_of(rounded_, [&](const RoundedUp& rounded) {
    return model[rounded.lit.var()] != rounded.lit.is_positive() ||
           random.picks_first(rounded.keep, rounded.drop);
  });
}

double density_lost_to_weights(const Reduction& reduction) {
  double halvings = 0;
  if (reduction.weights().empty()) return halvings;
  for (const auto& [lighter, light, heavy] : imbalances(reduction, reduction.support())) {
    if (light == heavy) continue;
    halvings += std::log2(1 + mpq_class(mpq_class(heavy - light) / (heavy + light)).get_d());
  }
  return halvings;
}

}  // namespace quadrat::internal
