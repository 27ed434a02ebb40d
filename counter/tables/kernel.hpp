#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/cancellation.hpp"
#include "counter/tables/loops.hpp"

namespace quadrat::internal {

/// The inner loops of a contraction. The compiler vectorises them along the runs, which never
/// changes the order in which an entry's terms are added.
template <class Arithmetic>
class ContractionKernel {
 public:
  using Number = typename Arithmetic::Number;
  /// Longer sums are added up in groups of this many blocks, which keeps their rounding small.
  static constexpr std::size_t group = 1024;

  /// The `buffer` is for sums that are under way.
  ContractionKernel(Arithmetic arithmetic, const ContractionLoops& loops, const Number* left,
                    const Number* right, std::vector<Number>& buffer)
      : arithmetic_(arithmetic), loops_(loops), left_(left), right_(right), buffer_(buffer) {}

  struct Range {
    std::size_t begin;
    std::size_t end;

    /// One of so many nearly equal pieces.
    static Range of(std::size_t size, std::size_t piece, std::size_t pieces) {
      const auto start = [&](std::size_t i) {
        return size / pieces * i + std::min(i, size % pieces);
      };
      return {start(piece), start(piece + 1)};
    }
  };

  /// Sets the output's blocks in one range to the sums over the other.
  void run(Number* out, Range kept, Range summed) {
    const bool is_direct = loops_.terms_in_block == 1 && summed.end - summed.begin <= group;
    if (!is_direct && buffer_.size() < 2 * loops_.block_size())
      buffer_.resize(2 * loops_.block_size());
    ContractionLoops::Cursor cursor(loops_.kept, kept.begin);
    for (std::size_t block = kept.begin; block < kept.end; ++block, cursor.advance()) {
      Number* const target = out + cursor.offsets()[ContractionLoops::out];
      if (is_direct) {
        add_up<true>(target, cursor.offsets(), summed);
      } else {
        add_up_in_groups(cursor.offsets(), summed);
        fold_into(target);
      }
    }
  }

 private:
  using Offsets = ContractionLoops::Offsets;

  void add_up_in_groups(const Offsets& start, Range summed) {
    Number* const total = buffer_.data();
    Number* const part = total + loops_.block_size();
    for (std::size_t first = summed.begin; first < summed.end; first += group) {
      const bool is_first = first == summed.begin;
      add_up<false>(is_first ? total : part, start, {first, std::min(first + group, summed.end)});
      if (is_first) continue;
      for (std::size_t i = 0; i < loops_.block_size(); ++i) arithmetic_.add(total[i], part[i]);
      throw_if_cancelled();
    }
  }

  void fold_into(Number* out) const {
    const std::size_t run = loops_.run;
    const bool moves = loops_.moves[ContractionLoops::out];
    for (const Offsets& offsets : loops_.runs)
      std::fill_n(out + offsets[ContractionLoops::out], moves ? run : 1, Number());
    Number* next = buffer_.data();
    for (const Offsets& offsets : loops_.runs) {
      Number* const to = out + offsets[ContractionLoops::out];
      if (moves) {
        add_run(to, next, run);
      } else {
        // Halving the run keeps the additions independent of each other.
        for (std::size_t length = run; length > 1; length -= length / 2)
          add_run(next, next + (length - length / 2), length / 2);
        arithmetic_.add(*to, *next);
      }
      next += run;
    }
  }

  void add_run(Number* __restrict to, const Number* __restrict from, std::size_t length) const {
    for (std::size_t i = 0; i < length; ++i) arithmetic_.add(to[i], from[i]);
  }

  /// The target is laid out as the output is if it `is_direct`, and otherwise run after run.
  template <bool is_direct>
  void add_up(Number* target, const Offsets& start, Range summed) const {
    ContractionLoops::Cursor cursor(loops_.summed, summed.begin);
    for (std::size_t block = summed.begin; block < summed.end; ++block, cursor.advance()) {
      const Number* const left = left_ + start[0] + cursor.offsets()[0];
      const Number* const right = right_ + start[1] + cursor.offsets()[1];
      if (block == summed.begin) {
        multiply_block<is_direct, false>(target, left, right);
      } else {
        multiply_block<is_direct, true>(target, left, right);
      }
    }
  }

  template <bool is_direct, bool adds>
  void multiply_block(Number* target, const Number* left, const Number* right) const {
    const std::size_t run = loops_.run;
    const auto for_each_run = [&](auto multiply) {
      Number* next = target;
      for (const auto& [in_left, in_right, in_out] : loops_.runs) {
        multiply(is_direct ? target + in_out : next, left + in_left, right + in_right);
        next += run;
      }
    };
    if (run == 1) {
      for_each_run([&](Number* to, auto* a, auto* b) { multiply_run<adds, 0>(to, a, b, 1); });
    } else if (!loops_.moves[ContractionLoops::right]) {
      for_each_run([&](Number* to, auto* a, auto* b) { multiply_run<adds, 0>(to, a, b, run); });
    } else if (!loops_.moves[ContractionLoops::left]) {
      for_each_run([&](Number* to, auto* a, auto* b) { multiply_run<adds, 0>(to, b, a, run); });
    } else {
      for_each_run([&](Number* to, auto* a, auto* b) { multiply_run<adds, 1>(to, a, b, run); });
    }
  }

  template <bool adds, std::size_t stride_of_b>
  void multiply_run(Number* __restrict to, const Number* __restrict a, const Number* __restrict b,
                    std::size_t length) const {
    const Arithmetic arithmetic = arithmetic_;
    for (std::size_t i = 0; i < length; ++i) {
      if constexpr (adds) {
        arithmetic.add_product(to[i], a[i], b[i * stride_of_b]);
      } else {
        arithmetic.multiply(to[i], a[i], b[i * stride_of_b]);
      }
    }
  }

  Arithmetic arithmetic_;
  const ContractionLoops& loops_;
  const Number* left_;
  const Number* right_;
  std::vector<Number>& buffer_;
};

}  // namespace quadrat::internal
