#include "counter/tables/float_contraction.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

#include "counter/tables/exponent_range.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

constexpr double wide_rounding = 0x1p-63;
/// The rest is left for adding up the slices, and for printing.
constexpr double most_slice_error = 0.9 * most_rounding_error;

}  // namespace

void FloatSums::add(const FloatSums& other) {
  total = total + other.total;
  marginals.resize(other.marginals.size());
  for (std::size_t var = 0; var < marginals.size(); ++var) {
    marginals[var].resize(other.marginals[var].size());
    for (std::size_t value = 0; value < marginals[var].size(); ++value)
      marginals[var][value] = marginals[var][value] + other.marginals[var][value];
  }
  error = std::max(error, other.error) + wide_rounding;
}

template <class Number>
class FloatContraction::In {
 public:
  explicit In(const FloatContraction& owner)
      : graph_(owner.graph_),
        plan_(owner.plan_),
        ignores_weights_(owner.ignores_weights_),
        store_(graph_, plan_, owner.processors_),
        states_(plan_.tensors.size()) {}

  /// Returns nothing if these numbers cannot keep the error within its limit.
  std::optional<FloatSums> run(std::uint64_t slice, const Draw& draw) {
    FloatSums sums;
    bool holds = true;
    store_.run_slice(slice, [&](const Step& step) {
      if (step.computes()) {
        holds = step.kind == Step::Kind::load ? load(step) : contract(step);
        return holds;
      }
      if (step.kind == Step::Kind::draw) {
        draw(step, std::bind_front(&In::multiply, this, step));
        return true;
      }
      sums.error = std::max(sums.error, states_[step.left].error);
      if (step.kind == Step::Kind::read_total) {
        sums.total = read(step.left).front();
        return draw || plan_.goal != ContractionPlan::Goal::samples;
      }
      sums.marginals.resize(graph_.variables.size());
      sums.marginals[plan_.tensors[step.left].axes.front()] = read(step.left);
      return true;
    });
    return holds ? std::optional(std::move(sums)) : std::nullopt;
  }

 private:
  using Step = ContractionPlan::Step;
  using Id = ContractionPlan::Id;
  static constexpr bool is_double = std::is_same_v<Number, double>;
  static constexpr double rounding = is_double ? 0x1p-53 : wide_rounding;

  struct State {
    /// The true entries are the stored ones times 2 to this power.
    std::int64_t exponent = 0;
    /// Of the stored ones. It may be far wider than they are.
    ExponentRange range{0, 0};
    double error = 0;
  };

  static WideFloat widen(Number number) {
    if constexpr (is_double) {
      return WideFloat::of(number);
    } else {
      return number;
    }
  }

  std::vector<WideFloat> read(Id id) const {
    std::vector<WideFloat> entries;
    for (const Number entry : store_[id])
      entries.push_back(widen(entry).scaled(states_[id].exponent));
    return entries;
  }

  void multiply(const Step& step, const ContractionLoops::Offsets& start,
                std::span<const ContractionLoops::Offsets> offsets,
                std::span<WideFloat> terms) const {
    const Number* const left = &store_[step.left][start[0]];
    const Number* const right = &store_[step.right][start[1]];
    for (std::size_t i = 0; i < offsets.size(); ++i)
      terms[i] = widen(left[offsets[i][0]]) * widen(right[offsets[i][1]]);
  }

  bool load(const Step& step) {
    State& state = states_[step.out] = {};
    loaded_.assign(store_[step.out].size(), WideFloat(1));
    const FactorGraph::Factor* const factor =
        step.left != ContractionPlan::none ? &graph_.factors[step.left] : nullptr;
    if (factor != nullptr && !(ignores_weights_ && factor->is_weight)) {
      const TableEntries& source = graph_.source_of(*factor);
      std::ranges::transform(store_.places_for(step), loaded_.begin(),
                             [&](std::uint32_t place) { return source.magnitude(place); });
      // Weights are held as fractions, and so have not been rounded to doubles before.
      const double own_error = factor->is_weight ? 4 * wide_rounding : TableEntries::most_error;
      if (factor->source != FactorGraph::truth_values) state.error = own_error + rounding;
    }
    if constexpr (is_double) {
      ExponentRange range;
      for (const WideFloat entry : loaded_) {
        if (!entry.is_zero()) range.include({entry.bit_width() - 1, entry.bit_width()});
      }
      range = range.or_unit();
      // A table of 0 and 1 stays as it is, which existential steps rely on.
      state.exponent = range.middle();
      state.range = range.shifted(-state.exponent);
      if (!state.range.suits_doubles()) return false;
      std::ranges::transform(loaded_, store_[step.out].begin(), [&](WideFloat entry) {
        return entry.is_zero() ? 0 : entry.scaled(-state.exponent).to_double();
      });
    } else {
      std::ranges::copy(loaded_, store_[step.out].begin());
    }
    return true;
  }

  bool contract(const Step& step) {
    const State& left = states_[step.left];
    const State& right = states_[step.right];
    State& out = states_[step.out] = {};
    if (step.kind == Step::Kind::exists) {
      store_.contract(step, PlainArithmetic<Number>());
      return true;
    }
    if constexpr (is_double) {
      const auto fits = [&] {
        out.range = {left.range.low + right.range.low, left.range.high + right.range.high};
        return out.range.suits_doubles();
      };
      if (!fits()) {
        rescale(step.left);
        rescale(step.right);
      }
      if (!fits()) return false;
    }
    const auto [terms, additions] = store_.contract(step, PlainArithmetic<Number>());
    out.exponent = left.exponent + right.exponent;
    out.range.high += std::bit_width(terms - 1);
    out.error = left.error + right.error + static_cast<double>(1 + additions) * rounding;
    return out.error <= most_slice_error;
  }

  /// Measures the range, and centres it on 1. That is exact.
  void rescale(Id id) {
    const std::span<double> numbers = store_[id];
    constexpr std::size_t piece = TensorStore<double>::entries_per_task;
    const auto piece_of = [&](std::size_t index) {
      return numbers.subspan(index * piece, std::min(piece, numbers.size() - index * piece));
    };
    std::vector<ExponentRange> ranges((numbers.size() - 1) / piece + 1);
    store_.share_out(ranges.size(), [&](unsigned, std::size_t index) {
      ranges[index] = range_of(piece_of(index));
    });
    for (const ExponentRange& range : ranges) ranges.front().include(range);
    const ExponentRange range = ranges.front().or_unit();
    const std::int64_t shift = range.middle();
    states_[id].exponent += shift;
    states_[id].range = range.shifted(-shift);
    if (shift == 0) return;
    const double factor = std::ldexp(1.0, static_cast<int>(-shift));
    store_.share_out(ranges.size(), [&, factor](unsigned, std::size_t index) {
      for (double& number : piece_of(index)) number *= factor;
    });
  }

  const FactorGraph& graph_;
  const ContractionPlan& plan_;
  bool ignores_weights_;
  TensorStore<Number> store_;
  std::vector<State> states_;
  std::vector<WideFloat> loaded_;
};

FloatContraction::FloatContraction(const FactorGraph& graph, const ContractionPlan& plan,
                                   Processors processors, bool ignores_weights)
    : graph_(graph),
      plan_(plan),
      processors_(processors),
      ignores_weights_(ignores_weights),
      doubles_(std::make_unique<In<double>>(*this)) {}

FloatContraction::~FloatContraction() = default;

FloatSums FloatContraction::run(std::uint64_t slice, const Draw& draw) {
  std::optional<FloatSums> sums = doubles_ ? doubles_->run(slice, draw) : std::nullopt;
  if (!sums) {
    doubles_.reset();
    if (!wide_floats_) wide_floats_ = std::make_unique<In<WideFloat>>(*this);
    sums = wide_floats_->run(slice, draw);
  }
  if (!sums)
    throw Unsupported("the formula has too many tables for floats to keep their precision");
  if (plan_.goal != ContractionPlan::Goal::marginals) return std::move(*sums);

  sums->marginals.resize(graph_.variables.size());
  plan_.for_each_fixed(graph_, slice, [&](Var var, std::uint32_t value) {
    sums->marginals[var].resize(graph_.size_of(var));
    sums->marginals[var][value] = sums->total;
  });
  return std::move(*sums);
}

}  // namespace quadrat::internal
