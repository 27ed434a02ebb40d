#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/weights.hpp"
#include "sat/cdcl/cdcl_core.hpp"
#include "sat/scan/point_tester.hpp"

namespace quadrat::internal {

/// All points of a small support, as *blocks* of the scan. A block's number gives the values of the
/// first variables, from its highest bit, and a lane's number those of the last nine.
class SupportPoints {
 public:
  /// It has an entry of `weights` for each variable of the formula.
  SupportPoints(std::shared_ptr<const Schedule> schedule,
                std::vector<std::optional<WholeWeight>> weights);

  const Schedule& schedule() const { return *schedule_; }
  unsigned block_bits() const { return block_bits_; }
  unsigned lane_bits() const { return static_cast<unsigned>(order_.size()) - block_bits_; }
  /// The place in the support of the variable at this depth, where the lanes' come last.
  std::uint32_t position(unsigned depth) const { return order_[depth]; }
  Lit literal(unsigned depth, std::uint64_t block) const {
    return Lit::of(schedule_->support()[order_[depth]],
                   (block >> (block_bits_ - 1 - depth) & 1U) != 0);
  }
  /// Null if it weighs 1.
  const mpz_class* weight_of(Lit lit) const {
    return weights_[lit.var()] ? &weights_[lit.var()]->of(lit) : nullptr;
  }
  /// The sum of the lanes' own weights.
  void weigh(const Lanes& lanes, mpz_class& sum) const;
  Work work_to_weigh() const { return 20 * byte_factors_.size(); }

 private:
  std::shared_ptr<const Schedule> schedule_;
  std::vector<std::optional<WholeWeight>> weights_;
  std::vector<std::uint32_t> order_;
  unsigned block_bits_;
  /// Unless no lane has weights: those of each set of the first eight lanes, and the factor for
  /// each byte of lanes.
  std::vector<mpz_class> of_byte_;
  std::vector<mpz_class> byte_factors_;
};

/// One thread's walk over a range of blocks. It passes over those whose first values unit
/// propagation refutes, and asks the solver about the lanes that the scan leaves open.
class SupportWalk {
 public:
  /// The points must outlive it.
  explicit SupportWalk(const SupportPoints& points, VectorWidth width = best_width());

  /// The range is a power of 2 in length, and begins at a multiple of that.
  void begin(std::uint64_t first, std::uint64_t end);
  bool has_ended() const { return block_ == end_; }
  /// Takes a step, and spends little more than `budget` on it. Returns whether it has settled a
  /// block that has solutions. The next three then describe that, until the next step.
  bool step(Work budget);
  const Lanes& solutions() const { return solutions_; }
  /// Of the block's own values, which multiplies that of each lane.
  const mpz_class& weight() const { return products_.back(); }
  Model model(unsigned lane);

  /// How many of the range's blocks are behind it, with a part for the one under way.
  double progress() const;
  Work work() const { return tester_.work() + cdcl_.work() + other_work_; }

 private:
  /// Returns false if it has moved past a refuted part instead.
  bool propagate_first_values();
  void examine_block();

  const SupportPoints& points_;
  Solver solver_;
  PointTester tester_;
  CdclCore cdcl_;
  Work other_work_ = 0;
  std::uint64_t first_ = 0;
  std::uint64_t block_ = 0;
  std::uint64_t end_ = 0;
  /// The block whose first values are on the trail, as far as its level goes.
  std::uint64_t decided_ = 0;
  /// The block that the tester holds, and for each depth the weight of the values before it.
  std::optional<std::uint64_t> loaded_;
  std::vector<mpz_class> products_;
  Lanes solutions_;
  Lanes open_;
};

}  // namespace quadrat::internal
