#include "core/gates/sum_diagram.hpp"

#include <algorithm>
#include <iterator>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

/// Layer i has a node for each total of the first i terms. From the top it lists the totals that
/// can occur, and from the bottom the totals at which the node changes. It extends whichever list
/// is shorter until the two meet, so that n large coefficients take 2^(n/2) steps and not 2^n.
template <class Number>
class SumLayers {
 public:
  SumLayers(const BoundedSum& sum, Lit truth, const MakeChoice& choose)
      : truth_(truth), choose_(choose), least_(number_of(sum.least)), most_(number_of(sum.most)) {
    for (const mpz_class& each : sum.coefficients)
      before_.push_back(before_.back() + coefficients_.emplace_back(number_of(each)));
  }

  std::optional<Lit> build(const std::function<bool(std::size_t)>& may_take) {
    // A long number takes as much room as several nodes.
    std::size_t room_each = 1;
    if constexpr (std::is_same_v<Number, mpz_class>)
      room_each = 2 + mpz_size(most_.get_mpz_t()) / 4;
    std::vector<std::vector<Number>> reached{{0}};
    std::size_t nodes = 0;
    for (std::size_t bottom = coefficients_.size(); bottom > 0;) {
      throw_if_cancelled();
      if (!may_take(room_each * nodes)) return std::nullopt;
      if (reached.size() == bottom) {
        add_layer(--bottom, reached.back());
        reached.pop_back();
      } else if (reached.back().size() <= steps_.size() + 2) {
        nodes += reached.emplace_back(totals_after(reached.size() - 1, reached.back())).size();
      } else {
        --bottom;
        add_layer(bottom, changes_in(bottom));
        nodes += steps_.size();
      }
    }
    std::size_t first = 0;
    return node_at(0, 0, first);
  }

 private:
  /// The node of this total and of those up to the next step.
  struct Step {
    Number total;
    Lit node;
  };

  static Number number_of(const mpz_class& number) {
    if constexpr (std::is_same_v<Number, mpz_class>) {
      return number;
    } else {
      return number.get_si();
    }
  }

  /// The constant, if the terms from this layer on cannot change the outcome.
  std::optional<Lit> settled(std::size_t layer, const Number& total) const {
    const Number highest = total + before_.back() - before_[layer];
    if (total > most_ || highest < least_) return ~truth_;
    return total >= least_ && highest <= most_ ? std::optional(truth_) : std::nullopt;
  }

  static std::vector<Number> united_with_shift(const std::vector<Number>& totals,
                                               const Number& shift) {
    std::vector<Number> shifted = totals;
    for (Number& total : shifted) total += shift;
    std::vector<Number> all;
    std::ranges::set_union(totals, shifted, std::back_inserter(all));
    return all;
  }

  std::vector<Number> totals_after(std::size_t layer, const std::vector<Number>& totals) const {
    std::vector<Number> next = united_with_shift(totals, coefficients_[layer]);
    std::erase_if(next, [&](const Number& total) { return settled(layer + 1, total).has_value(); });
    next.shrink_to_fit();
    return next;
  }

  /// Between two of these totals, neither child changes.
  std::vector<Number> changes_in(std::size_t layer) const {
    std::vector<Number> below{least_, Number(most_ + 1)};
    if (layer + 1 < coefficients_.size()) {
      below.resize(steps_.size());
      std::ranges::transform(steps_, below.begin(), &Step::total);
    }
    std::vector<Number> totals = united_with_shift(below, -coefficients_[layer]);
    std::erase_if(totals,
                  [&](const Number& total) { return total <= 0 || total > before_[layer]; });
    totals.insert(totals.begin(), 0);
    return totals;
  }

  /// In the latest layer. Calls with one `place` must have rising totals.
  Lit node_at(std::size_t layer, const Number& total, std::size_t& place) const {
    if (const std::optional<Lit> constant = settled(layer, total)) return *constant;
    while (place + 1 < steps_.size() && steps_[place + 1].total <= total) ++place;
    return steps_[place].node;
  }

  void add_layer(std::size_t layer, const std::vector<Number>& totals) {
    std::vector<Step> steps;
    std::size_t with_place = 0;
    std::size_t without_place = 0;
    std::optional<std::pair<Lit, Lit>> last;
    for (const Number& total : totals) {
      const std::pair children(node_at(layer + 1, total + coefficients_[layer], with_place),
                               node_at(layer + 1, total, without_place));
      if (std::exchange(last, children) == children) continue;
      steps.push_back({total, choose_(layer, children.first, children.second)});
    }
    steps_ = std::move(steps);
  }

  Lit truth_;
  const MakeChoice& choose_;
  Number least_;
  Number most_;
  std::vector<Number> coefficients_;
  /// For each layer, the sum of the coefficients before it.
  std::vector<Number> before_{0};
  /// Of the highest layer that has been built.
  std::vector<Step> steps_;
};

}  // namespace

std::optional<Lit> sum_diagram(const BoundedSum& sum, Lit truth, const MakeChoice& choose,
                               const std::function<bool(std::size_t)>& may_take) {
  mpz_class total;
  for (const mpz_class& coefficient : sum.coefficients) total += coefficient;
  if (mpz_class(4 * total).fits_slong_p())
    return SumLayers<std::int64_t>(sum, truth, choose).build(may_take);
  return SumLayers<mpz_class>(sum, truth, choose).build(may_take);
}

}  // namespace quadrat::internal
