#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "formats/features/feature_readers.hpp"
#include "formats/features/instances.hpp"
#include "formats/features/uvl_imports.hpp"
#include "formats/networks/network_text.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

/// Joins a model, those that it imports and the instances of its subtrees into one formula.
class UvlReader {
 public:
  UvlReader(ByteSource& source, const std::string& path)
      : main_(parse_uvl(source)), imports_(main_, path) {}

  FormulaFile read() && {
    try {
      for (pending_.push_back({&imports_.main(), 0, std::nullopt}); !pending_.empty();) {
        const Occurrence next = std::move(pending_.back());
        pending_.pop_back();
        const auto first_child = std::ssize(pending_);
        add_feature(next);
        std::reverse(pending_.begin() + first_child, pending_.end());
      }
      Formula formula = std::move(tree_).finish();
      add_constraints(formula);
      return {std::move(formula), imports_.warnings(), false, imports_.paths()};
    } catch (const std::invalid_argument& fault) {
      reading_->messages.fail_at(line_, fault.what());
    }
  }

 private:
  struct Occurrence {
    const UvlPart* part;
    std::size_t feature;
    std::optional<TreeBuilder::Group> group;
    /// Of the instances that it is in, as in "[2][1]".
    std::string indices = {};
    Instances::Chain chain = {};
    /// It is the root of the innermost of those.
    bool is_instance = false;
  };
  using Declaration = std::pair<const UvlPart*, const UvlModel::Feature*>;

  std::string file_of(const UvlPart& part) const {
    return part.model == &main_ ? "" : part.model->messages.name();
  }

  /// A feature such as engine.Root is declared by that model too, which may import in turn.
  std::vector<Declaration> declarations_of(const Occurrence& occurrence) {
    std::vector<Declaration> all{
        {occurrence.part, &occurrence.part->model->features[occurrence.feature]}};
    reading_ = occurrence.part->model;
    line_ = all.front().second->line;
    while (const UvlPart* const part =
               imports_.part_rooted_at(*all.back().second, *all.back().first))
      all.emplace_back(part, &part->model->features.front());
    return all;
  }

  void add_feature(const Occurrence& occurrence) {
    const std::vector<Declaration> declarations = declarations_of(occurrence);
    const std::string name = occurrence.part->prefix + declarations.front().second->name;
    bool is_abstract = false;
    std::optional<GroupSize> cardinality;
    for (const auto& [part, feature] : declarations) {
      is_abstract |= feature->is_abstract;
      if (occurrence.is_instance || !feature->cardinality) continue;
      if (std::exchange(cardinality, feature->cardinality))
        throw std::invalid_argument("this feature has a cardinality in the imported model too");
    }
    tree_.set_place(line_, file_of(*occurrence.part));
    const Var var = tree_.add_feature(name + occurrence.indices, occurrence.group, is_abstract);
    if (!occurrence.is_instance) instances_.add_feature(name, occurrence.chain);
    for (const auto& [part, feature] : declarations) {
      for (const auto& [key, value] : feature->attributes) tree_.set_attribute(var, key, value);
      for (const UvlModel::Group& group :
           cardinality ? std::span<const UvlModel::Group>() : feature->groups) {
        tree_.set_place(group.line, file_of(*part));
        const TreeBuilder::Group added = tree_.add_group(var, group.size);
        for (const std::size_t member : group.members)
          pending_.push_back({part, member, added, occurrence.indices, occurrence.chain});
      }
    }
    if (cardinality) add_instances(occurrence, name, var, *cardinality);
  }

  void add_instances(Occurrence instance, const std::string& name, Var var, GroupSize cardinality) {
    constexpr std::size_t most_instances = 100'000;
    constexpr std::size_t deepest = 20;
    if (cardinality.most == 0 || cardinality.most > most_instances)
      throw std::invalid_argument(
          fmt::format("a feature's cardinality needs an upper bound from 1 to {}", most_instances));
    if (instance.chain.size() == deepest)
      throw std::invalid_argument(
          fmt::format("cardinalities are nested above the limit of {} deep", deepest));
    instance.group = tree_.add_instances(var, cardinality.least);
    instance.chain = instances_.add_repeated(name, instance.chain, cardinality.most);
    instance.is_instance = true;
    for (std::size_t number = 1; number <= cardinality.most; ++number)
      pending_.emplace_back(instance).indices += fmt::format("[{}]", number);
  }

  void add_constraints(Formula& formula) {
    const NameIndex names(formula);
    for (const auto& entry : imports_.parts()) {
      const UvlPart& part = entry.second;
      reading_ = part.model;
      const NameScope scope{[&](const std::string& name) { return part.prefix + name; },
                            part.model->features.front().name};
      for (const Expression& constraint : part.model->constraints) {
        line_ = constraint.line;
        formula.state({line_, constraint.text, file_of(part)}, [&] {
          instances_.require(constraint, scope, !part.model->features.front().cardinality, formula,
                             names);
        });
      }
    }
  }

  UvlModel main_;
  UvlImports imports_;
  Instances instances_;
  std::vector<Occurrence> pending_;
  TreeBuilder tree_;
  /// The place for a message.
  const UvlModel* reading_ = &main_;
  std::size_t line_ = 1;
};

}  // namespace

bool is_uvl(std::string_view start) {
  return is_listed(opening_word(start), " namespace include imports features ");
}

FormulaFile read_uvl(ByteSource& source, const ReadRequest& request) {
  return UvlReader(source, request.path).read();
}

}  // namespace quadrat::internal
