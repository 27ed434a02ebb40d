#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/bits.hpp"
#include "core/formula.hpp"
#include "core/random.hpp"
#include "queries/word_values.hpp"

namespace quadrat::internal {

/// What a test gives one value: a Boolean variable, a discrete one, or a bit-vector. It has a
/// literal for each value, by the places in the projection.
using Parameter = std::vector<Lit>;

/// The bits of the `valued` words are no parameters.
std::vector<Parameter> parameters_of(const Formula& formula,
                                     std::span<const ValuedWord> valued = {});

/// How many tuples of values, of `strength` different parameters or of all if there are fewer, the
/// solutions hold between them.
std::uint64_t count_tuples(std::span<const Bits> solutions, std::span<const Parameter> parameters,
                           unsigned strength);

/// Keeps the first `kept` solutions, and adds others greedily until there are `wanted`. It judges
/// them by a random sample of the tuples.
std::vector<Bits> most_covering(std::vector<Bits> solutions, std::size_t kept, std::size_t wanted,
                                std::span<const Parameter> parameters, unsigned strength,
                                RandomStream& random);

}  // namespace quadrat::internal
