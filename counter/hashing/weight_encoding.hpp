#pragma once

#include <gmpxx.h>

#include <memory>
#include <vector>

#include "core/bits.hpp"
#include "core/random.hpp"
#include "preprocess/reduction.hpp"
#include "sat/scan/schedule.hpp"

namespace quadrat::internal {

/// Turns weights into numbers of solutions, with helper variables (Chakraborty, Fried, Meel and
/// Vardi, IJCAI 2015): "Weights for hashing" in docs/guarantees.md. A formula without weights stays
/// as it is.
class WeightEncoding {
 public:
  /// `weighted` is a part of the reduction's formula. The weights are rounded so little that the
  /// `distortion` is at most 1 + `error`.
  WeightEncoding(std::shared_ptr<const Schedule> weighted, const Reduction& reduction,
                 const mpq_class& error);

  /// The formula without weights. Its helper variables come after all others.
  const std::shared_ptr<const Schedule>& schedule() const { return schedule_; }
  /// What each of its solutions weighs, within a factor `distortion`.
  const mpq_class& unit() const { return unit_; }
  const mpq_class& distortion() const { return distortion_; }

  /// Undoes the rounding: of uniform models, those that it keeps are in proportion to weight.
  bool keeps(const Model& model, RandomStream& random) const;

 private:
  /// A literal that has been made too heavy, with the odds of keeping a model that has it.
  struct RoundedUp {
    Lit lit;
    mpz_class keep;
    mpz_class drop;
  };

  std::shared_ptr<const Schedule> schedule_;
  mpq_class unit_ = 1;
  mpq_class distortion_ = 1;
  std::vector<RoundedUp> rounded_;
};

/// How many times the helper variables halve the share of points that are solutions, if those have
/// either literal equally often.
double density_lost_to_weights(const Reduction& reduction);

}  // namespace quadrat::internal
