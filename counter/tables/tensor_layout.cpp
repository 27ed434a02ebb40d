#include "counter/tables/tensor_layout.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace quadrat::internal {
namespace {

class LayoutChooser {
 public:
  using Axes = std::span<const Var>;

  LayoutChooser(const FactorGraph& graph, Axes kept, Axes larger, Axes smaller)
      : graph_(graph), kept_(kept), inputs_{larger, smaller}, products_(size_of(larger)) {
    for (const Var var : smaller) products_ *= has(larger, var) ? 1 : graph.size_of(var);
    for (const Var var : kept)
      products_ *= has(larger, var) || has(smaller, var) ? 1 : graph.size_of(var);
    least_work_ = products_ * work_without_run;
  }

  StepLayout choose() && {
    constexpr double least_products = 1024;
    if (products_ < least_products)
      return {{kept_.begin(), kept_.end()}, {}, products_, least_work_};
    for (const Axes input : inputs_) try_last_axes_of(input);
    try_last_axes_of(kept_);
    // Axes of one input alone need no copy of the other, and those of both need no further axes.
    for (const int holders : {1, 2, 3}) {
      std::vector<Var> axes;
      std::ranges::copy_if(kept_, std::back_inserter(axes), [&](Var var) {
        return (has(inputs_[0], var) ? 1 : 0) + (has(inputs_[1], var) ? 2 : 0) == holders;
      });
      try_last_axes_of(axes);
    }

    StepLayout layout{{}, {}, products_, products_ * work_per_product(run_)};
    // The output follows the larger input, so that both are passed over in the same order.
    const auto is_inherited = [&](Var var) { return !run_.empty() && has(inputs_[0], var); };
    std::ranges::remove_copy_if(kept_, std::back_inserter(layout.out), is_inherited);
    std::ranges::copy_if(inputs_[0], std::back_inserter(layout.out),
                         [&](Var var) { return is_inherited(var) && has(kept_, var); });
    if (!run_.empty() && has(kept_, run_.front())) layout.out = ending_in(layout.out, run_);
    for (const int input : {0, 1}) {
      if (!suits(inputs_[input], run_)) layout.copies[input] = ending_in(inputs_[input], run_);
    }
    return layout;
  }

 private:
  static constexpr double work_without_run = 1;

  static bool has(Axes axes, Var var) { return std::ranges::find(axes, var) != axes.end(); }
  static bool suits(Axes input, Axes run) {
    return std::ranges::find_first_of(input, run) == input.end() ||
           (input.size() >= run.size() && std::ranges::equal(input.last(run.size()), run));
  }
  static std::vector<Var> ending_in(Axes axes, Axes run) {
    std::vector<Var> ordered;
    std::ranges::remove_copy_if(axes, std::back_inserter(ordered),
                                [&](Var var) { return has(run, var); });
    ordered.insert(ordered.end(), run.begin(), run.end());
    return ordered;
  }

  double size_of(Axes axes) const {
    double size = 1;
    for (const Var var : axes) size *= graph_.size_of(var);
    return size;
  }
  double work_per_product(Axes run) const {
    return std::min(0.1 + 5 / size_of(run), work_without_run);
  }

  void try_last_axes_of(Axes axes) {
    constexpr double long_run = 256;
    constexpr double work_to_add_up_a_run = 30;
    for (std::size_t length = 1; length <= axes.size(); ++length) {
      const Axes run = axes.last(length);
      // A run is either kept or summed.
      const bool is_kept = has(kept_, run.front());
      if (is_kept != has(kept_, run.back()) || size_of(run.subspan(1)) >= long_run) return;
      double work = products_ * work_per_product(run);
      if (!is_kept) work += size_of(kept_) * (work_to_add_up_a_run + size_of(run) / 2);
      for (const Axes input : inputs_) {
        if (!suits(input, run))
          work += 300 + 1.5 * work_without_run * size_of(ending_in(input, run));
      }
      if (work >= least_work_) continue;
      least_work_ = work;
      run_.assign(run.begin(), run.end());
    }
  }

  const FactorGraph& graph_;
  Axes kept_;
  std::array<Axes, 2> inputs_;
  double products_;
  /// The best so far.
  std::vector<Var> run_;
  double least_work_;
};

}  // namespace

StepLayout lay_out_step(const FactorGraph& graph, std::span<const Var> kept,
                        std::span<const Var> larger, std::span<const Var> smaller) {
  return LayoutChooser(graph, kept, larger, smaller).choose();
}

}  // namespace quadrat::internal
