#include "counter/walk/support_walk.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace quadrat::internal {

SupportPoints::SupportPoints(std::shared_ptr<const Schedule> schedule,
                             std::vector<std::optional<WholeWeight>> weights)
    : schedule_(std::move(schedule)),
      weights_(std::move(weights)),
      order_(schedule_->support().size()),
      block_bits_(std::max(static_cast<unsigned>(order_.size()), Lanes::index_bits) -
                  Lanes::index_bits) {
  const std::vector<Var>& support = schedule_->support();
  const auto is_weighted = [&](std::uint32_t position) {
    return weights_[support[position]].has_value();
  };
  // Lanes without weights only have to be counted.
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::stable_partition(order_, is_weighted);
  if (std::none_of(order_.begin() + block_bits_, order_.end(), is_weighted)) return;

  const auto weight_of_bits = [&](unsigned lane, unsigned first, unsigned end) {
    mpz_class product = 1;
    for (unsigned bit = first; bit < std::min(end, lane_bits()); ++bit) {
      const Lit lit = Lit::of(support[order_[block_bits_ + bit]], (lane >> bit & 1U) != 0);
      if (const mpz_class* const weight = weight_of(lit)) product *= *weight;
    }
    return product;
  };
  of_byte_.resize(256);
  for (unsigned byte = 1; byte < of_byte_.size(); ++byte)
    of_byte_[byte] = of_byte_[byte & (byte - 1)] + weight_of_bits(std::countr_zero(byte), 0, 3);
  for (unsigned lane = 0; lane < Lanes::count; lane += 8)
    byte_factors_.push_back(weight_of_bits(lane, 3, Lanes::index_bits));
}

void SupportPoints::weigh(const Lanes& lanes, mpz_class& sum) const {
  sum = of_byte_.empty() ? lanes.popcount() : 0;
  for (std::size_t place = 0; place < byte_factors_.size(); ++place) {
    const std::size_t byte = lanes.words[place / 8] >> place % 8 * 8 & 0xFFU;
    if (byte != 0)
      mpz_addmul(sum.get_mpz_t(), of_byte_[byte].get_mpz_t(), byte_factors_[place].get_mpz_t());
  }
}

SupportWalk::SupportWalk(const SupportPoints& points, VectorWidth width)
    : points_(points),
      solver_(points.schedule().cnf()),
      tester_(points.schedule(), solver_, width),
      cdcl_(*points.schedule().cnf()),
      products_(points.block_bits() + 1, 1) {
  solver_.focus_on(points.schedule().support());
  for (unsigned bit = 0; bit < points.lane_bits(); ++bit)
    tester_.block()[points.position(points.block_bits() + bit)] = Lanes::with_bit(bit);
}

void SupportWalk::begin(std::uint64_t first, std::uint64_t end) {
  first_ = block_ = first;
  end_ = end;
  open_ = {};
}

bool SupportWalk::step(Work budget) {
  if (open_.any()) {
    const unsigned lane = open_.first();
    const Verdict verdict = tester_.decide(lane, budget);
    if (verdict == Verdict::satisfiable) solutions_.flip(lane);
    if (verdict != Verdict::unknown) open_.flip(lane);
  } else if (propagate_first_values()) {
    examine_block();
  } else {
    return false;
  }
  if (open_.any()) return false;
  ++block_;
  return solutions_.any();
}

bool SupportWalk::propagate_first_values() {
  // Deciding the last few variables one by one would cost more than their blocks do.
  constexpr unsigned bits_left_to_the_scan = 3;
  const unsigned bits = points_.block_bits();
  const unsigned shared =
      bits - static_cast<unsigned>(std::bit_width(std::exchange(decided_, block_) ^ block_));
  if (shared < cdcl_.level()) cdcl_.go_back_to(shared);
  bool holds = cdcl_.settle();
  while (holds && cdcl_.level() + bits_left_to_the_scan < bits)
    holds = cdcl_.decide(points_.literal(cdcl_.level(), block_));
  if (holds) return true;
  const std::uint64_t refuted = std::uint64_t{1} << (bits - cdcl_.level());
  block_ = std::min(block_ - block_ % refuted + refuted, end_);
  other_work_ += 20;
  return false;
}

void SupportWalk::examine_block() {
  const unsigned bits = points_.block_bits();
  for (unsigned depth = loaded_ ? bits - static_cast<unsigned>(std::bit_width(*loaded_ ^ block_))
                                : 0;
       depth < bits; ++depth) {
    const Lit lit = points_.literal(depth, block_);
    tester_.block()[points_.position(depth)] = Lanes::all(lit.is_positive());
    products_[depth + 1] = products_[depth];
    if (const mpz_class* const weight = points_.weight_of(lit)) products_[depth + 1] *= *weight;
    other_work_ += 30;
  }
  loaded_ = block_;
  tester_.examine(Lanes::below(std::uint64_t{1} << points_.lane_bits()));
  solutions_ = tester_.solved();
  open_ = tester_.candidates() & ~solutions_;
}

Model SupportWalk::model(unsigned lane) {
  if (tester_.decide(lane) != Verdict::satisfiable)
    throw std::logic_error("a solution has no model");
  return tester_.model(lane);
}

double SupportWalk::progress() const {
  const double lanes_done = open_.any() ? open_.first() : 0;
  return static_cast<double>(block_ - first_) + lanes_done / (1U << points_.lane_bits());
}

}  // namespace quadrat::internal
