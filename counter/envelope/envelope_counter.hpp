#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/guarantee.hpp"
#include "counter/envelope/cube_union.hpp"
#include "counter/envelope/rejection_sampler.hpp"

namespace quadrat::internal {

/// A smaller epsilon would take a billion hits, and be lost in the rounding of their times.
inline constexpr double least_envelope_epsilon = 1e-4;
/// Throws Unsupported if it is smaller.
void require_envelope_epsilon(const Guarantee& guarantee);

/// Bounds the chance that the product of so many components' estimates, from so many hits each,
/// errs by more than a factor 1 + epsilon: Lemma 10 of docs/guarantees.md.
double bound_arrival_error(std::uint64_t hits, std::size_t components, double epsilon);
/// The fewest hits for each component that keep the guarantee.
std::uint64_t hits_needed(const Guarantee& guarantee, std::size_t components);
/// The hits for each component that make the typical error about 1%.
std::uint64_t hits_hoped_for(std::size_t components);

/// The product of the counts of `components`, which must have envelopes and solutions: Theorem 5.
/// If more hits are `affordable` than the guarantee needs, it takes them.
mpz_class count_by_envelope(RejectionSampler& sampler, std::span<const std::size_t> components,
                            const Guarantee& guarantee, std::uint64_t affordable,
                            RandomStream& clock);

/// Theorem 5 of docs/guarantees.md, with the cubes as the envelope. If `spare` work buys more hits
/// than the guarantee needs, it takes them.
mpz_class count_union(CubeUnion& cubes, const Guarantee& guarantee, Work spare,
                      RandomStream& random, const Checkpoint& checkpoint);

}  // namespace quadrat::internal
