#pragma once

#include <optional>
#include <vector>

#include "core/formula.hpp"
#include "core/progress.hpp"

namespace quadrat::internal {

/// Something that may be part of a conflict: a range of the formula's constraints, or some literals
/// that must hold.
struct Suspect {
  enum class Kind : std::uint8_t { assumption, top_event, zero_weight, constraint };

  Kind kind = Kind::constraint;
  Extent begin = {};
  Extent end = {};
  /// One of the formula's, or null.
  const Origin* origin = nullptr;
  std::vector<Lit> literals = {};
};

/// Each statement that is no definition, each constraint that is in no statement, and each weight
/// of 0.
std::vector<Suspect> suspects_in(const Formula& formula);

/// Suspects that rule out every solution, and of which none can be left out. They keep their order.
/// Definitions always hold, and so does that a discrete variable has one value. It gives nothing if
/// all suspects together have a solution.
std::optional<std::vector<Suspect>> minimal_conflict(const Formula& formula,
                                                     std::vector<Suspect> suspects,
                                                     const Progress& progress);

}  // namespace quadrat::internal
