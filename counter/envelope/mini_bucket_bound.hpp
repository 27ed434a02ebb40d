#pragma once

#include <span>
#include <vector>

#include "counter/envelope/layout.hpp"
#include "counter/envelope/tables.hpp"

namespace quadrat::internal {

/// The weighted mini-bucket bound of one layout (Liu and Ihler, ICML 2011), in binary logarithms.
///
/// Each mini-bucket has a *share*, which is its weight in Hölder's inequality, and a cost *shift*.
/// Within a bucket the shares add up to 1, and the shifts to the variable's weight. Any such shares
/// and shifts give a bound, so nothing rests on how `tighten` chooses them.
class MiniBucketBound {
 public:
  /// The problem, the layout and the meter must outlive it.
  MiniBucketBound(const EnvelopeProblem& problem, const Layout& layout, VectorWidth width,
                  Meter& meter);

  /// It is at least the logarithm of the count.
  double value() const { return value_; }
  /// Makes one backward and one forward pass, which move the shares and shifts to lower the value.
  void tighten();
  /// Whether the numbers are small enough for all sums to be exact. Otherwise nothing holds.
  bool is_in_range() const;

  /// For each context of a mini-bucket and then each value of its variable, the entry less the
  /// message. It frees the mini-bucket's tables, so the mini-buckets must be taken in rising order
  /// of depth.
  std::vector<float> take_log_ratios(std::uint32_t id);

 private:
  struct Numbers {
    double share = 1;
    /// Over the variables that all mini-buckets of the bucket have.
    LogTable shift;
    LogTable message;
    /// The backward message: for each context, the weight that the rest of the bound gives it.
    LogTable backward;
  };

  /// The logarithms of one of the problem's tables.
  struct Given {
    Scope scope;
    LogTable logs;
  };

  void add_given(const BitTable& table);
  void start_bucket(Depth depth, const std::optional<WholeWeight>& weight);
  void pass_forward();
  void match_moments(Depth depth);
  void pass_backward();
  void move_shares(Layout::Bucket bucket, std::span<const double> entropies);

  std::span<double> product(std::uint32_t id);
  std::span<double> beliefs(std::uint32_t id, std::span<const double> logs);
  Projection onto_input(std::uint32_t id, std::uint32_t input) const;
  Projection onto_shared(std::uint32_t id) const;
  void charge(std::size_t entries, Work per_eight);

  const Layout& layout_;
  TableArithmetic arithmetic_;
  Meter& meter_;
  std::vector<Allowed> allowed_;
  std::vector<Given> given_;
  std::vector<Numbers> numbers_;
  /// For each depth, the variables that all mini-buckets of its bucket have.
  std::vector<Scope> shared_;
  LogTable product_;
  LogTable beliefs_;
  double value_ = 0;
  double step_ = 1;
};

}  // namespace quadrat::internal
