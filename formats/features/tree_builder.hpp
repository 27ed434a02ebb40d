#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <unordered_set>
#include <utility>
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

  /// Where the features and groups that are added from now on stand.
  void set_place(std::size_t line, std::string file = {}) { place_ = {line, {}, std::move(file)}; }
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
    Origin place;
    std::vector<Lit> features = {};
    bool are_instances = false;

    bool is_mandatory() const {
      return size.least == GroupSize::any || size.least == features.size();
    }
  };

  /// Imports and instances can make a small file stand for any amount.
  void take_room(std::size_t bytes);
  void constrain(const Members& group);
  void constrain_instances(const Members& group);
  void constrain_size(const Members& group);
  /// The format has a place for each of the two features' names.
  void add_implication(Lit premise, Lit conclusion, Origin place, const char* format);

  Formula formula_;
  FeatureTree tree_;
  std::vector<Var> parents_;
  Origin place_;
  /// By feature.
  std::vector<Origin> places_;
  std::vector<Members> groups_;
  std::unordered_set<std::string> names_;
  std::size_t bytes_ = 0;
};

}  // namespace quadrat::internal
