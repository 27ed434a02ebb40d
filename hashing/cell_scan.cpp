#include "hashing/cell_scan.hpp"

#include <bit>

namespace quadrat::internal {
namespace {

// In Gray code, neighbouring blocks differ by one direction.
std::uint64_t gray_code(std::uint64_t number) { return number ^ number >> 1U; }

double ratio(Work work, std::uint64_t points) {
  return static_cast<double>(work) / static_cast<double>(points);
}

}  // namespace

CellScan::CellScan(NestedHash& hash, PointTester& tester) : hash_(hash), tester_(tester) {
  for (std::size_t i = 0; i < hash.width(); ++i) tester.block()[i] = Lanes::all(hash.origin()[i]);
  for (unsigned bit = 0; bit < Lanes::index_bits && bit < hash.top_dimension(); ++bit) {
    add_direction(bit, Lanes::with_bit(bit));
  }
}

void CellScan::add_direction(std::size_t index, const Lanes& lanes) {
  while (flipped_by_.size() <= index) {
    const Point& direction = hash_.direction(flipped_by_.size());
    flipped_by_.emplace_back();
    for_each_set_bit(direction, [&](std::size_t position) {
      flipped_by_.back().push_back(static_cast<std::uint32_t>(position));
    });
  }
  tester_.flip(flipped_by_[index], lanes);
}

void CellScan::move_to_block(std::uint64_t block) {
  for (auto changed = gray_code(block_) ^ gray_code(block); changed != 0; changed &= changed - 1) {
    add_direction(Lanes::index_bits + std::countr_zero(changed), Lanes::all());
  }
  block_ = block;
  examined_ = 0;
}

bool CellScan::sift(std::uint64_t end_block) {
  // A short scan would not earn back the sieve's setting up.
  constexpr std::uint64_t points_without_sieve = 32 * Lanes::count;
  if (points_examined_ < points_without_sieve) return true;
  if (!sieve_) sieve_ = tester_.make_sieve();
  if (!sieve_->pays()) return true;

  constexpr std::uint64_t most_blocks_in_a_step = 4096;
  end_block = std::min(end_block, block_ + most_blocks_in_a_step);
  while ((end_block - 1) >> sieve_->directions() != 0) {
    sieve_->add_direction(hash_.direction(Lanes::index_bits + sieve_->directions()));
  }
  const Work before = sieve_->work();
  const std::uint64_t candidate = sieve_->first_candidate(tester_.block(), block_, end_block);
  tester_.charge(sieve_->work() - before);
  const std::uint64_t skipped = (candidate - block_) * Lanes::count;
  position_ += skipped;
  points_sifted_ += skipped;
  points_passed_ += skipped;
  if (candidate < end_block) move_to_block(candidate);
  return candidate < end_block;
}

std::optional<unsigned> CellScan::step(std::uint64_t end) {
  if (position_ / Lanes::count != block_) {
    move_to_block(position_ / Lanes::count);
    if (!sift(end / Lanes::count)) return std::nullopt;
  }
  const std::uint64_t base = block_ * Lanes::count;
  const auto from = static_cast<unsigned>(position_ - base);

  if (examined_ <= from) {
    // The whole block costs one sweep too, but a narrow support has fewer points than lanes.
    examined_ = 1U << std::min<std::size_t>(hash_.top_dimension(), Lanes::index_bits);
    const Work before = tester_.work();
    tester_.examine(Lanes::below(examined_));
    examining_work_ += tester_.work() - before;
    points_examined_ += examined_;
  }

  const unsigned lane = (tester_.candidates() & ~Lanes::below(from)).first();
  const std::uint64_t stop = std::min<std::uint64_t>(end - base, examined_);
  position_ = base + std::min<std::uint64_t>(lane + 1, stop);
  points_passed_ += position_ - base - from;
  if (lane >= stop) return std::nullopt;

  const Work before = tester_.work();
  const Verdict verdict = tester_.decide(lane);
  deciding_work_ += tester_.work() - before;
  return verdict == Verdict::satisfiable ? std::optional(lane) : std::nullopt;
}

ScanCosts CellScan::costs() const {
  const Work scanning_work = examining_work_ + (sieve_ ? sieve_->work() : 0);
  const double deciding = ratio(deciding_work_, points_passed_);
  return {ratio(scanning_work, points_examined_ + points_sifted_) + deciding, deciding,
          static_cast<double>(PointTester::work_per_random_input * hash_.width()) +
              Lanes::count * ratio(examining_work_, points_examined_)};
}

}  // namespace quadrat::internal
