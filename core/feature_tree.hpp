#pragma once

#include <gmpxx.h>

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/literal.hpp"

namespace quadrat::internal {

/// What a feature model says beyond its constraints. The features are the first variables, and each
/// is followed by its descendants.
struct FeatureTree {
  /// For each feature, the variable after its last descendant.
  std::vector<Var> subtree_ends;
  /// Those that are not abstract, in rising order.
  std::vector<Var> concrete;
  /// Those with a cardinality, whose children are their instances. In rising order.
  std::vector<Var> repeated;
  /// By attribute and feature. A value that is not a number is empty.
  std::map<std::string, std::map<Var, std::optional<mpq_class>>, std::less<>> attributes;

  bool operator==(const FeatureTree&) const = default;
};

}  // namespace quadrat::internal
