#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "counter/envelope/arrivals.hpp"
#include "counter/envelope/importance_sampler.hpp"
#include "counter/envelope/rejection_sampler.hpp"
#include "quadrat/count.hpp"

namespace quadrat::internal {

/// What envelopes and their draws have shown so far: "Bounds of a stopped run" in
/// docs/guarantees.md. The components that it is asked about must have envelopes.
class EnvelopeBounds {
 public:
  /// Any of its likely bounds is wrong with a chance of at most `risk` in all.
  EnvelopeBounds(const RejectionSampler& sampler, double risk, RandomStream& clock);

  /// It must be shown each component's draws in order, with none left out for being slow.
  void note(std::size_t component, const DrawBatch& batch, const Envelope& envelope);
  /// Spends about so much on importance samples of the components that have had few hits.
  void sample_for(std::span<const std::size_t> components, Work work);

  /// Bounds the product of the components' counts. Importance samples change only the likely ones,
  /// since the certain ones can change an answer.
  Bounds of(std::span<const std::size_t> components) const;

 private:
  struct Record {
    Arrivals arrivals;
    std::uint64_t hits = 0;
    mpq_class likely_lower = 0;
    /// The sum, over the draws, of 1 over their envelope's size.
    WideFloat exposure = {};
    std::unique_ptr<ImportanceSampler> importance = {};
  };

  const RejectionSampler& sampler_;
  /// For each of a component's three likely bounds.
  double risk_;
  RandomStream random_;
  std::vector<Record> records_;
};

}  // namespace quadrat::internal
