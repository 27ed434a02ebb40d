#include "counter/tables/table_sampler.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>

namespace quadrat::internal {
namespace {

std::vector<mpq_class> fractions_of(std::span<const WideFloat> numbers) {
  std::vector<mpq_class> fractions(numbers.size());
  std::ranges::transform(numbers, fractions.begin(), &WideFloat::to_fraction);
  return fractions;
}

mpq_class exact_share(std::span<const WideFloat> weights, std::size_t chosen) {
  const std::vector<mpq_class> fractions = fractions_of(weights);
  return fractions[chosen] / std::accumulate(fractions.begin(), fractions.end(), mpq_class());
}

}  // namespace

TableSampler::TableSampler(const FactorGraph& graph, const ContractionPlan& plan,
                           Processors processors, unsigned correction_bits)
    : graph_(graph),
      plan_(plan),
      correction_bits_(correction_bits),
      contraction_(graph, plan, processors) {
  for (std::uint64_t slice = 0; slice < plan.slices; ++slice)
    slice_totals_.push_back(contraction_.run(slice).total);
  total_ = sum_in_pairs(slice_totals_);
  if (!is_weightless()) slice_choice_.set_weights(slice_totals_);
}

std::vector<Model> TableSampler::draw(std::size_t samples, RandomStream& random) {
  std::map<std::uint64_t, std::vector<std::size_t>> places_of_slice;
  for (std::size_t place = 0; place < samples; ++place) {
    places_of_slice[slice_choice_.pick(random, [&] { return fractions_of(slice_totals_); })]
        .push_back(place);
  }
  // Each stays in its place, so that the order of the samples tells nothing of their slices.
  std::vector<std::optional<Model>> drawn(samples);
  for (const auto& [slice, places] : places_of_slice) {
    std::vector<Walk> walks(places.size());
    walk_down(slice, walks, random);
    for (std::size_t i = 0; i < walks.size(); ++i) {
      if (keeps(walks[i], slice, random))
        drawn[places[i]] = graph_.complete(walks[i].values, random);
    }
  }
  std::vector<Model> models;
  for (std::optional<Model>& model : drawn) {
    if (model) models.push_back(std::move(*model));
  }
  return models;
}

void TableSampler::walk_down(std::uint64_t slice, std::span<Walk> walks, RandomStream& random) {
  for (Walk& walk : walks) {
    walk.values.resize(graph_.variables.size());
    plan_.for_each_fixed(graph_, slice,
                         [&](Var var, std::uint32_t value) { walk.values[var] = value; });
    if (random.below(std::uint64_t{1} << correction_bits_) == 0) walk.chance.emplace();
  }
  const ContractionPlan::Step* first_step = nullptr;
  contraction_.run(slice, [&](const auto& step, const auto& multiply) {
    if (first_step == nullptr) first_step = &step;
    for (Walk& walk : walks.first(first_step == &step ? walks.size() : 0)) {
      if (walk.chance) walk.chance.emplace();  // the draws may have begun again
    }
    take_step(step, multiply, walks, random);
  });
}

void TableSampler::take_step(const ContractionPlan::Step& step,
                             const FloatContraction::Products& multiply, std::span<Walk> walks,
                             RandomStream& random) {
  using Axis = ContractionLoops::Axis;
  std::vector<Axis> axes;
  ContractionLoops::list_axes(graph_, plan_.axes_of(step), axes);
  const auto is_open = [](const Axis& axis) { return axis.strides[ContractionLoops::out] == 0; };
  const std::span<const Axis> known = std::ranges::stable_partition(axes, is_open);
  const std::span<const Axis> open = std::span(axes).first(axes.size() - known.size());

  std::size_t count = 1;
  for (const Axis& axis : open) count *= axis.size;
  std::vector<ContractionLoops::Offsets> offsets;
  for (ContractionLoops::Cursor cursor(open, 0); offsets.size() < count; cursor.advance())
    offsets.push_back(cursor.offsets());

  // Any values of hidden variables will do, so their chances do not count.
  const bool counts = !graph_.variables[open.front().var].is_hidden;
  std::vector<WideFloat> terms(count);
  WeightedChoice choice;
  for (Walk& walk : walks) {
    ContractionLoops::Offsets start{};
    for (const Axis& axis : known) {
      start[0] += walk.values[axis.var] * axis.strides[0];
      start[1] += walk.values[axis.var] * axis.strides[1];
    }
    multiply(start, offsets, terms);
    choice.set_weights(terms);
    auto chosen =
        static_cast<std::uint32_t>(choice.pick(random, [&] { return fractions_of(terms); }));
    if (walk.chance && counts) walk.chance->multiply_by(exact_share(terms, chosen));
    for (const Axis& axis : open) {
      walk.values[axis.var] = chosen % static_cast<std::uint32_t>(axis.size);
      chosen /= static_cast<std::uint32_t>(axis.size);
    }
  }
}

bool TableSampler::keeps(const Walk& walk, std::uint64_t slice, RandomStream& random) const {
  if (!walk.chance) return true;
  Product<mpq_class> weight;
  for (const FactorGraph::Factor& factor : graph_.factors)
    weight.multiply_by(graph_.source_of(factor).exact(graph_.place_of(factor, walk.values)));
  const mpq_class reach = exact_share(slice_totals_, slice) * walk.chance->value();
  const mpq_class due =
      mpq_class(1 - 4 * most_rounding_error) * weight.value() / (total_.to_fraction() * reach);
  // All rejections of this solution must happen among the few walks that come here.
  const mpq_class rejection = (1 - due) << correction_bits_;
  if (rejection < 0 || rejection > 1)
    throw std::logic_error("the rounding of a sample's chance is beyond its bound");
  return !random.picks_first(rejection.get_num(), rejection.get_den() - rejection.get_num());
}

}  // namespace quadrat::internal
