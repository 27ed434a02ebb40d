#include "counter/envelope/envelope_bounds.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <utility>

#include "core/product.hpp"
#include "core/rounding.hpp"

namespace quadrat::internal {
namespace {

constexpr double least_risk = 1e-200;

/// `bounds_of(component)` gives whole numbers.
Bounds product_of(std::span<const std::size_t> components, auto bounds_of) {
  std::array<Product<mpz_class>, 4> products;
  for (const std::size_t component : components) {
    const Bounds own = bounds_of(component);
    products[0].multiply_by(own.lower.get_num());
    products[1].multiply_by(own.likely_lower.get_num());
    products[2].multiply_by(own.upper.get_num());
    products[3].multiply_by(own.likely_upper.value_or(own.upper).get_num());
  }
  return {products[0].value(), products[1].value(), products[2].value(), {}, products[3].value()};
}

}  // namespace

EnvelopeBounds::EnvelopeBounds(const RejectionSampler& sampler, double risk, RandomStream& clock)
    : sampler_(sampler),
      risk_(risk / 3 / static_cast<double>(std::max<std::size_t>(sampler.size(), 1))),
      random_(clock.branch()) {
  while (records_.size() < sampler.size()) records_.push_back({Arrivals(clock)});
}

void EnvelopeBounds::note(std::size_t component, const DrawBatch& batch, const Envelope& envelope) {
  Record& record = records_[component];
  std::uint64_t timed = 0;
  for (const DrawBatch::Hit& hit : batch.hits) {
    // It looks at hits 1, 2, 4, ..., with half the risk, a quarter, an eighth, ...
    if (!std::has_single_bit(++record.hits) || risk_ < least_risk) continue;
    record.arrivals.add_draws(hit.draw - std::exchange(timed, hit.draw), envelope.upper());
    const auto k = static_cast<double>(record.hits);
    const double unlikely_early = boost::math::gamma_p_inv(k, risk_ / (2 * k));
    record.likely_lower =
        std::max<mpq_class>(record.likely_lower, unlikely_early / record.arrivals.time());
  }
  record.arrivals.add_draws(batch.draws - timed, envelope.upper());
  record.exposure = record.exposure + WideFloat(batch.draws) / WideFloat::of(envelope.upper());
}

void EnvelopeBounds::sample_for(std::span<const std::size_t> components, Work work) {
  constexpr std::uint64_t enough_hits = 4;
  const auto lacks_hits = [&](std::size_t component) {
    return records_[component].hits < enough_hits;
  };
  const Work lacking = std::ranges::count_if(components, lacks_hits);
  for (const std::size_t component : components) {
    Record& record = records_[component];
    if (!lacks_hits(component) || risk_ < least_risk) {
      record.importance.reset();
      continue;
    }
    const IBoundSearch& search = sampler_.search(component);
    if (!record.importance) {
      record.importance =
          std::make_unique<ImportanceSampler>(search.problem(), risk_, random_.branch());
    }
    record.importance->work(search.envelope(), work / lacking);
    record.likely_lower =
        std::max(record.likely_lower, record.importance->likely_lower().to_fraction());
  }
}

Bounds EnvelopeBounds::of(std::span<const std::size_t> components) const {
  return product_of(components, [&](std::size_t component) {
    const Record& record = records_[component];
    const IBoundSearch& search = sampler_.search(component);
    const mpq_class least =
        std::max<mpz_class>(search.envelope()->least(), search.hits_seen() > 0 ? 1 : 0);
    Bounds bounds{least, least, search.envelope()->most()};
    bounds.likely_lower =
        std::clamp<mpq_class>(ceiling_of(record.likely_lower), bounds.lower, bounds.upper);
    if (record.exposure.is_zero() || risk_ < least_risk) return bounds;
    constexpr double inflation = 1.59;  // a little above 1 / (1 - 1/e)
    const double hits = inflation * (static_cast<double>(record.hits) - std::log(risk_));
    bounds.likely_upper = std::clamp<mpq_class>(ceiling_of(hits / record.exposure.to_fraction()),
                                                bounds.lower, bounds.upper);
    return bounds;
  });
}

}  // namespace quadrat::internal
