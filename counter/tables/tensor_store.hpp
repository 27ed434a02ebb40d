#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/large_array.hpp"
#include "core/parallel/thread_pool.hpp"
#include "counter/tables/arithmetic.hpp"
#include "counter/tables/contraction_plan.hpp"
#include "counter/tables/kernel.hpp"
#include "sat/scan/registers.hpp"

namespace quadrat::internal {

/// What runs the loops. Neither changes a bit of any result.
struct Processors {
  unsigned threads = 1;
  VectorWidth width = best_width();
};

/// The tensors of a plan, and the steps that fill them.
template <class Number>
class TensorStore {
 public:
  using Step = ContractionPlan::Step;

  /// The graph and the plan must outlive it.
  TensorStore(const FactorGraph& graph, const ContractionPlan& plan, Processors processors)
      : graph_(graph),
        plan_(plan),
        width_(processors.width),
        pool_(processors.threads),
        buffers_(processors.threads),
        numbers_(plan.entries),
        fixed_(graph.variables.size()) {}

  std::span<Number> operator[](ContractionPlan::Id id) const {
    return {numbers_.data() + plan_.tensors[id].offset, plan_.tensors[id].size};
  }

  /// Calls `perform(step)` for the steps of a slice, until it returns false. Those that all slices
  /// share are left out, unless it is the first or `begin_again` has been called.
  void run_slice(std::uint64_t slice, auto perform) {
    plan_.for_each_fixed(graph_, slice, [&](Var var, std::uint32_t value) { fixed_[var] = value; });
    const bool has_shared = std::exchange(has_shared_, false) && plan_.is_repeated;
    for (const Step& step : std::span(plan_.steps).subspan(has_shared ? plan_.first_repeated : 0)) {
      throw_if_cancelled();
      if (!perform(step)) break;
    }
    has_shared_ = true;
  }
  void begin_again() { has_shared_ = false; }

  /// For a step that loads a factor: the index in the factor's source for each entry.
  std::span<const std::uint32_t> places_for(const Step& step) {
    const FactorGraph::Factor& factor = graph_.factors[step.left];
    ContractionLoops::list_axes(graph_, {plan_.tensors[step.out].axes, factor.scope, {}}, axes_);
    std::size_t start = 0;
    for (; !axes_.empty() && axes_.back().strides[0] == 0; axes_.pop_back())
      start += fixed_[axes_.back().var] * axes_.back().strides[1];
    places_.resize(plan_.tensors[step.out].size);
    ContractionLoops::Cursor cursor(axes_, 0);
    for (std::uint32_t& place : places_) {
      place = factor.places[start + cursor.offsets()[1]];
      cursor.advance();
    }
    return places_;
  }

  struct Sums {
    /// For each entry of the output.
    std::size_t terms;
    /// The most that any one term takes part in.
    std::size_t additions;
  };

  template <class Arithmetic>
  Sums contract(const Step& step, const Arithmetic& arithmetic) {
    loops_.arrange(graph_, plan_.axes_of(step));
    return step.kind == Step::Kind::exists ? run_loops(step, ExistentialArithmetic<Number>())
                                           : run_loops(step, arithmetic);
  }

  /// Calls `task(thread, index)` for each index, on all threads if there is more than one index.
  void share_out(std::size_t tasks, auto task) {
    const auto run_vectorised = [&](unsigned thread, std::size_t index) {
      if constexpr (std::is_arithmetic_v<Number>) {
        run_at(width_, [&]<class>() { task(thread, index); });
      } else {
        task(thread, index);
      }
    };
    // Neighbouring tasks stay on one thread, whose cache may still hold their inputs.
    const auto members = static_cast<unsigned>(std::min<std::size_t>(pool_.size(), tasks));
    const auto run_share = [&](unsigned thread) {
      for (auto next = tasks * thread / members; next < tasks * (thread + 1) / members; ++next) {
        throw_if_cancelled();
        run_vectorised(thread, next);
      }
    };
    members == 1 ? run_share(0) : pool_.run(members, run_share);
  }

  /// Less than this is not worth waking a thread for.
  static constexpr std::size_t entries_per_task = std::size_t{1} << 17U;

 private:
  template <class Arithmetic>
  Sums run_loops(const Step& step, const Arithmetic& arithmetic) {
    using Kernel = ContractionKernel<Arithmetic>;
    const std::span<Number> out = (*this)[step.out];
    const std::size_t kept = loops_.kept_blocks;
    const std::size_t summed = loops_.summed_blocks;
    const std::size_t wanted = 1 + kept * summed * loops_.block_size() / entries_per_task;
    // If the output is too small to share out, the sum is cut into parts with outputs of their own.
    constexpr std::size_t enough_tasks = 64;
    const std::size_t shares = std::min(wanted, kept);
    const std::size_t parts =
        std::clamp<std::size_t>(std::min(wanted, enough_tasks) / kept, 1, summed);
    parts_.resize(std::max(parts_.size(), (parts - 1) * out.size()));

    share_out(shares * parts, [&](unsigned thread, std::size_t task) {
      const std::size_t part = task / shares;
      Kernel(arithmetic, loops_, (*this)[step.left].data(), (*this)[step.right].data(),
             buffers_[thread])
          .run(part == 0 ? out.data() : &parts_[(part - 1) * out.size()],
               Kernel::Range::of(kept, task % shares, shares),
               Kernel::Range::of(summed, part, parts));
    });
    for (std::size_t part = 0; part + 1 < parts; ++part) {
      for (std::size_t i = 0; i < out.size(); ++i)
        arithmetic.add(out[i], parts_[part * out.size() + i]);
    }
    const std::size_t in_part = (summed - 1) / parts;
    const std::size_t halved = loops_.moves[ContractionLoops::out] ? 1 : loops_.run;
    return {summed * loops_.terms_in_block,
            std::min(in_part, Kernel::group) + in_part / Kernel::group +
                std::bit_width(halved - 1) + (loops_.terms_in_block / halved - 1) + (parts - 1)};
  }

  const FactorGraph& graph_;
  const ContractionPlan& plan_;
  VectorWidth width_;
  ThreadPool pool_;
  std::vector<std::vector<Number>> buffers_;
  LargeArray<Number> numbers_;
  /// The values of the sliced variables.
  std::vector<std::uint32_t> fixed_;
  bool has_shared_ = false;

  // These hold nothing that outlasts a step.
  ContractionLoops loops_;
  std::vector<ContractionLoops::Axis> axes_;
  std::vector<std::uint32_t> places_;
  std::vector<Number> parts_;
};

}  // namespace quadrat::internal
