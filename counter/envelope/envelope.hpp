#pragma once

#include <gmpxx.h>

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "counter/envelope/logarithms.hpp"
#include "counter/envelope/mini_bucket_bound.hpp"
#include "sat/scan/schedule.hpp"

namespace quadrat::internal {

/// All that it takes to build an envelope again, bit for bit, on any processor.
struct Recipe {
  Shape shape;
  /// How often the bound is tightened.
  unsigned passes = 0;

  bool operator==(const Recipe&) const = default;
};

/// A random walk through the drawn variables, which may stop at each. It reaches a solution y with
/// a chance of at least weight(y) / upper(). It never changes, so threads may share it.
class Envelope {
 public:
  /// A walk keeps the values by depth, in words of this many bits.
  static constexpr unsigned word_bits = 32;
  /// A chance is a whole number of these.
  static constexpr unsigned chance_bits = 30;

  /// Neighbouring bits of one word that are part of a table's index.
  struct Field {
    std::uint32_t word;
    std::uint32_t shift;
    std::uint32_t mask;
    std::uint32_t place;

    std::uint32_t of(std::uint32_t values) const { return (values >> shift & mask) << place; }
  };
  /// A mini-bucket's part in the chances of its variable's values.
  struct Factor {
    std::vector<Field> context;
    std::vector<float> log_ratios;
  };

  /// The chance of a value whose log ratios have this sum. The margin outweighs all rounding.
  [[gnu::always_inline]] static std::int32_t chance(double log_ratio) {
    constexpr double margin = grid * (1U << chance_bits);
    const double units = power_of_two(log_ratio) * (1U << chance_bits) + margin;
    return static_cast<std::int32_t>(log_ratio > impossible ? units : 0);
  }

  /// Uses up the bound, which must be in range.
  Envelope(std::shared_ptr<const EnvelopeProblem> problem, const Recipe& recipe,
           const Layout& layout, MiniBucketBound bound, Meter& meter);

  const Recipe& recipe() const { return recipe_; }
  /// Its support is the drawn variables, by depth.
  const Schedule& schedule() const { return schedule_; }
  Depth depths() const { return static_cast<Depth>(factors_.size()); }
  const std::vector<Factor>& factors(Depth depth) const { return factors_[depth]; }

  const mpq_class& upper() const { return upper_; }
  double log_upper() const { return log_upper_; }
  /// The count is certain to lie between these.
  const mpz_class& least() const { return least_; }
  mpz_class most() const { return mpz_class(upper_); }
  /// Whether those two differ only by rounding.
  bool is_tight() const { return least_ > 0; }

  /// The chances of false and of true, for a walk that has come to `depth` with these values.
  std::array<std::int32_t, 2> chances(Depth depth, std::span<const std::uint32_t> words) const;
  /// Checks Lemmas 6 and 7 of docs/guarantees.md on the way. Keeps a point that a walk has reached
  /// with probability exactly weight / (upper * its chance).
  bool keeps(std::span<const std::uint32_t> words, RandomStream& random) const;
  Work work_to_keep() const { return work_to_keep_; }

 private:
  std::uint32_t place_in(const BitTable& table, std::span<const std::uint32_t> words) const;

  std::shared_ptr<const EnvelopeProblem> problem_;
  Recipe recipe_;
  Schedule schedule_;
  std::vector<std::vector<Factor>> factors_;
  /// For each variable.
  std::vector<Depth> depths_;
  double log_upper_;
  mpz_class least_;
  mpq_class upper_;
  Work work_to_keep_ = 0;
};

std::shared_ptr<const Envelope> build_envelope(std::shared_ptr<const EnvelopeProblem> problem,
                                               const Recipe& recipe, VectorWidth width,
                                               Meter& meter);

}  // namespace quadrat::internal
