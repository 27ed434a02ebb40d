#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "counter/envelope/layout.hpp"
#include "counter/envelope/logarithms.hpp"
#include "sat/scan/lanes.hpp"

namespace quadrat::internal {

/// The bits of `index` that `mask` selects, moved together.
constexpr std::size_t select_bits(std::size_t index, std::size_t mask) {
  std::size_t selected = 0;
  for (std::size_t bit = 1; mask != 0; mask &= mask - 1, bit *= 2) {
    if ((index & mask & -mask) != 0) selected |= bit;
  }
  return selected;
}

/// Maps the entries of a table to those of a table over some of its variables.
class Projection {
 public:
  Projection(std::span<const Depth> whole, std::span<const Depth> part) : width_(whole.size()) {
    auto next = part.begin();
    for (std::size_t bit = 0; bit < whole.size() && next != part.end(); ++bit) {
      if (whole[bit] != *next) continue;
      mask_ |= std::size_t{1} << bit;
      ++next;
    }
  }

  /// The bits of an index that the part keeps.
  std::size_t mask() const { return mask_; }

  /// Calls `visit(entry, its image)` for the first entry of each run of 2^`run_bits`.
  template <class Visit>
  [[gnu::always_inline]] void for_each_run(unsigned run_bits, Visit visit) const {
    // How the image moves when a carry ends in each bit.
    std::array<std::size_t, 64> steps;  // NOLINT(*-member-init): only these are read
    const std::size_t run = std::size_t{1} << run_bits;
    std::size_t place = std::size_t{1} << std::popcount(mask_ & (run - 1));
    std::size_t cleared = 0;
    for (std::size_t bit = run_bits; bit <= width_; ++bit) {
      const std::size_t set = (mask_ >> bit & 1U) * place;
      steps[bit] = set - cleared;
      cleared += set;
      place += set;
    }
    std::size_t image = 0;
    for (std::size_t entry = 0; entry >> width_ == 0;) {
      visit(entry, image);
      entry += run;
      if (entry >> width_ == 0) image += steps[std::countr_zero(entry)];
    }
  }

 private:
  std::size_t width_;
  std::size_t mask_ = 0;
};

/// A table with one bit for each entry, which is clear only if no model agrees with that entry.
using Allowed = std::vector<std::uint64_t>;

/// For each mini-bucket of drawn variables, what the clauses and the other variables allow. Any
/// other mini-bucket has its message instead, if no mini-bucket takes that.
std::vector<Allowed> allowed_entries(const Cnf& cnf, const Layout& layout, VectorWidth width,
                                     Meter& meter);

/// A number for each assignment to a scope. Its halves are the two values of the last variable, and
/// an entry of either half is a context: an assignment to the others.
using LogTable = std::vector<double>;

/// The loops over whole tables. The width changes their speed, and never a bit of their results.
class TableArithmetic {
 public:
  /// What each message is raised by, to cover all rounding: "Rounding" in docs/guarantees.md.
  static constexpr double slack = 16 * grid;

  explicit TableArithmetic(VectorWidth width) : width_(width) {}

  /// Sets the allowed entries to 0, and the others to `impossible`.
  void start(std::span<double> logs, const Allowed& allowed) const;
  /// Adds to each entry its image in `part`.
  void spread(std::span<double> whole, const Projection& projection,
              std::span<const double> part) const;
  /// Adds each entry to its image in `part`.
  void collect(std::span<const double> whole, const Projection& projection,
               std::span<double> part) const;

  /// For each context, a point of the grid above the logarithm of (a^(1/share) +
  /// b^(1/share))^share, where a and b are the context's two entries.
  void power_sum(std::span<const double> logs, double share, std::span<double> message) const;

  /// Sets `beliefs` in proportion to 2^((entry + its context's backward message) / share), the
  /// largest to 1.
  void compute_beliefs(std::span<const double> logs, std::span<const double> backward, double share,
                       std::span<double> beliefs) const;
  /// Turns the chances of the contexts into the backward message under which `compute_beliefs`
  /// gives them.
  void to_backward_message(std::span<double> chances, std::span<const double> message,
                           double share) const;
  /// The entropy of the last variable given the others, in bits.
  double entropy(std::span<const double> logs, std::span<const double> message, double share,
                 std::span<const double> beliefs) const;
  /// Turns positive numbers into the logarithms of their parts of the sum, or `least` if higher.
  void to_log_chances(std::span<double> numbers, double least) const;

 private:
  VectorWidth width_;
};

}  // namespace quadrat::internal
