#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "core/formula.hpp"

namespace quadrat::internal {

/// How many features of a group are selected when their parent is.
struct GroupSize {
  static constexpr std::size_t any = std::numeric_limits<std::size_t>::max();

  /// With `any`, all of them.
  std::size_t least = 0;
  std::size_t most = any;
};

inline constexpr GroupSize optional_group{};
inline constexpr GroupSize mandatory_group{GroupSize::any};
inline constexpr GroupSize or_group{1};
inline constexpr GroupSize alternative_group{1, 1};

/// Turns the tree of a feature model into a formula with a variable for each feature. Its functions
/// throw std::invalid_argument.
class TreeBuilder {
 public:
  using Group = std::size_t;

  /// Each feature must come after its parent, and all of a subtree together. The root has no group.
  Var add_feature(std::string name, std::optional<Group> group, bool is_abstract = false);
  /// A group without features constrains nothing.
  Group add_group(Var parent, GroupSize size);
  /// A group for the instances of a feature, of which each is selected only after those before it.
  Group add_instances(Var repeated, std::size_t least);
  void set_attribute(Var feature, const std::string& attribute, std::optional<mpq_class> value);
  bool has_feature(const std::string& name) const { return names_.contains(name); }

  Formula finish() &&;

 private:
  struct Members {
    Var parent;
    GroupSize size;
    std::vector<Lit> features = {};
    bool are_instances = false;
  };

  /// Imports and instances can make a small file stand for any amount.
  void take_room(std::size_t bytes);
  void constrain(const Members& group);

  Formula formula_;
  FeatureTree tree_;
  std::vector<Var> parents_;
  std::vector<Members> groups_;
  std::unordered_set<std::string> names_;
  std::size_t bytes_ = 0;
};

}  // namespace quadrat::internal
