#include "hashing/cell_scan.hpp"

#include <algorithm>
#include <bit>

namespace quadrat {
namespace {

/// The lanes whose number has the given bit set.
Lanes lanes_with_bit(unsigned bit) {
  Lanes lanes;
  for (unsigned lane = 0; lane < Lanes::count; ++lane) {
    if ((lane >> bit & 1U) != 0) lanes.flip(lane);
  }
  return lanes;
}

// In Gray code, neighbouring blocks differ by one direction.
std::uint64_t gray_code(std::uint64_t number) { return number ^ number >> 1U; }

}  // namespace

CellScan::CellScan(NestedHash& hash, PointTester& tester) : hash_(hash), tester_(tester) {
  for (std::size_t i = 0; i < hash.width(); ++i) tester.block()[i] = Lanes::all(hash.origin()[i]);
  for (unsigned bit = 0; bit < Lanes::index_bits && bit < hash.top_dimension(); ++bit) {
    add_direction(bit, lanes_with_bit(bit));
  }
}

void CellScan::add_direction(std::size_t index, const Lanes& lanes) {
  const std::span<Lanes> block = tester_.block();
  for_each_set_bit(hash_.direction(index), [&](std::size_t i) { block[i] ^= lanes; });
}

void CellScan::move_to_block(std::uint64_t block) {
  for (auto changed = gray_code(block_) ^ gray_code(block); changed != 0; changed &= changed - 1) {
    add_direction(Lanes::index_bits + std::countr_zero(changed), Lanes::all());
  }
  block_ = block;
  examined_ = 0;
}

std::optional<unsigned> CellScan::step(std::uint64_t end) {
  if (position_ / Lanes::count != block_) move_to_block(position_ / Lanes::count);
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

double CellScan::work_per_point() const {
  return static_cast<double>(examining_work_) / static_cast<double>(points_examined_) +
         static_cast<double>(deciding_work_) / static_cast<double>(points_passed_);
}

}  // namespace quadrat
