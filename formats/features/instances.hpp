#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "formats/expressions/expression_gates.hpp"

namespace quadrat::internal {

/// A feature with a cardinality has its subtree once for each instance. The features of the second
/// instance have names such as Wheel[2] and Tyre[2], or Bolt[2][4] within another such subtree. The
/// *plain* name lacks those indices.
class Instances {
 public:
  /// The repeated features above some feature, from the root down.
  using Chain = std::vector<std::size_t>;

  /// Returns the chain of the features below it.
  Chain add_repeated(const std::string& plain_name, const Chain& above, std::size_t count);
  void add_feature(const std::string& plain_name, const Chain& above);

  /// Requires a constraint for each combination of the instances whose features it names, wherever
  /// those are selected. With `is_root_an_instance`, the scope's root is repeated by a model that
  /// imports it, so it too stands for each instance. Throws std::invalid_argument.
  void require(const Expression& constraint, const NameScope& scope, bool is_root_an_instance,
               Formula& formula, const NameIndex& names);

 private:
  struct Repeated {
    std::string plain_name;
    /// It ends with itself.
    Chain chain;
    std::size_t count;
  };
  /// For each repeated feature, the number of an instance.
  using Choice = std::map<std::size_t, std::size_t>;

  /// The entry of the feature that a name such as Tyre or Tyre.cost speaks of, or null.
  const std::pair<const std::string, Chain>* find(const std::string& name) const;
  static std::string indices(const Chain& chain, const Choice& choice);
  /// Returns false after the last.
  bool advance(Choice& choice) const;

  std::vector<Repeated> repeated_;
  /// By plain name.
  std::unordered_map<std::string, std::size_t> places_;
  std::unordered_map<std::string, Chain> chains_;
  std::size_t steps_repeated_ = 0;
};

}  // namespace quadrat::internal
