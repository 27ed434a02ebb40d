#include "formats/features/tree_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"
#include "formats/printable.hpp"

namespace quadrat::internal {

Var TreeBuilder::add_feature(std::string name, std::optional<Group> group, bool is_abstract) {
  take_room(name.size());
  if (!group && formula_.variable_count > 0)
    throw std::invalid_argument(fmt::format("{} would be a second root", quote_name(name)));
  if (name.empty()) throw std::invalid_argument("a feature has no name");
  if (!names_.insert(name).second)
    throw std::invalid_argument(fmt::format("two features are named {}", quote_name(name)));

  const Var var = formula_.variable_count++;
  formula_.names.emplace_hint(formula_.names.end(), var, std::move(name));
  if (!is_abstract) tree_.concrete.push_back(var);
  tree_.subtree_ends.push_back(var + 1);
  parents_.push_back(group ? groups_[*group].parent : var);
  if (group) groups_[*group].features.push_back(Lit::positive(var));
  return var;
}

TreeBuilder::Group TreeBuilder::add_group(Var parent, GroupSize size) {
  take_room(0);
  groups_.push_back({parent, size});
  return groups_.size() - 1;
}

TreeBuilder::Group TreeBuilder::add_instances(Var repeated, std::size_t least) {
  const Group group = add_group(repeated, {least});
  groups_.back().are_instances = true;
  tree_.repeated.push_back(repeated);
  return group;
}

void TreeBuilder::take_room(std::size_t bytes) {
  constexpr std::size_t most_entries = 3'000'000;
  constexpr std::size_t bytes_per_entry = 100;
  throw_if_cancelled();
  bytes_ += bytes_per_entry + bytes;
  if (bytes_ <= most_entries * bytes_per_entry) return;
  throw std::invalid_argument(fmt::format(
      "the model is above the limit of about {} features, groups and attributes", most_entries));
}

void TreeBuilder::set_attribute(Var feature, const std::string& attribute,
                                std::optional<mpq_class> value) {
  take_room(value ? 8 * (mpz_size(value->get_num_mpz_t()) + mpz_size(value->get_den_mpz_t())) : 0);
  const auto [entry, is_new] = tree_.attributes[attribute].try_emplace(feature, value);
  if (is_new || entry->second == value) return;
  throw std::invalid_argument(
      fmt::format("the attribute {} has two values", quote_name(attribute)));
}

void TreeBuilder::constrain(const Members& group) {
  const auto& [parent, size, features, are_instances] = group;
  const Lit selected = Lit::positive(parent);
  if (are_instances) {
    for (std::size_t place = 0; place < features.size(); ++place)
      formula_.clauses.add({~features[place], place > 0 ? features[place - 1] : selected});
    if (size.least > 0) formula_.clauses.add({~selected, features[size.least - 1]});
    return;
  }
  const bool is_mandatory = size.least == GroupSize::any || size.least == features.size();
  for (const Lit feature : features) {
    formula_.clauses.add({~feature, selected});
    if (is_mandatory) formula_.clauses.add({~selected, feature});
  }
  Netlist& gates = formula_.gates;
  if (size.least > 0 && !is_mandatory)
    formula_.require(gates.implication(selected, gates.count_within(features, size.least, {})));
  // Without their parent none is selected, so this holds in any case.
  if (size.most < features.size()) formula_.require(gates.count_within(features, {}, size.most));
}

Formula TreeBuilder::finish() && {
  if (formula_.variable_count == 0) throw std::invalid_argument("the model has no features");
  formula_.clauses.add({Lit::positive(0)});
  for (const Members& group : groups_) {
    if (!group.features.empty()) constrain(group);
  }
  for (Var var = formula_.variable_count; var-- > 0;) {
    Var& end = tree_.subtree_ends[parents_[var]];
    end = std::max(end, tree_.subtree_ends[var]);
  }
  formula_.features = std::move(tree_);
  formula_.is_known_by_names = true;
  return std::move(formula_);
}

}  // namespace quadrat::internal
