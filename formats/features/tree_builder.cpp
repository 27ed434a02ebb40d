#include "formats/features/tree_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"
#include "formats/names.hpp"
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
  places_.push_back(place_);
  tree_.subtree_ends.push_back(var + 1);
  parents_.push_back(group ? groups_[*group].parent : var);
  if (group) groups_[*group].features.push_back(Lit::positive(var));
  return var;
}

TreeBuilder::Group TreeBuilder::add_group(Var parent, GroupSize size) {
  take_room(0);
  groups_.push_back({parent, size, place_});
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

void TreeBuilder::add_implication(Lit premise, Lit conclusion, Origin place, const char* format) {
  place.text = excerpt(fmt::format(fmt::runtime(format), formula_.names.at(premise.var()),
                                   formula_.names.at(conclusion.var())));
  formula_.state(std::move(place), [&] { formula_.clauses.add({~premise, conclusion}); });
}

void TreeBuilder::constrain_instances(const Members& group) {
  const std::vector<Lit>& instances = group.features;
  const Lit selected = Lit::positive(group.parent);
  for (std::size_t place = 0; place < instances.size(); ++place) {
    add_implication(instances[place], place > 0 ? instances[place - 1] : selected, group.place,
                    "cardinality: {} needs {}");
  }
  if (group.size.least == 0) return;
  add_implication(selected, instances[group.size.least - 1], group.place,
                  "cardinality: {} needs {}");
}

void TreeBuilder::constrain(const Members& group) {
  if (group.are_instances) return constrain_instances(group);
  const Lit selected = Lit::positive(group.parent);
  for (const Lit feature : group.features) {
    const Origin& place = places_[feature.var()];
    add_implication(feature, selected, place, "{} needs its parent {}");
    if (group.is_mandatory())
      add_implication(selected, feature, place, "{1} is mandatory under {0}");
  }
  constrain_size(group);
}

void TreeBuilder::constrain_size(const Members& group) {
  const auto [least, most] = group.size;
  const auto origin = [&](std::string_view relation, std::size_t bound) {
    const char* const kind = least != 1               ? "group"
                             : most == 1              ? "alternative"
                             : most == GroupSize::any ? "or"
                                                      : "group";
    std::string text =
        fmt::format("{}: {} {} {} of ", kind, formula_.names.at(group.parent), relation, bound);
    for (const Lit feature : group.features) {
      if (text.size() > 2 * longest_excerpt) break;
      text.append(feature != group.features.front() ? ", " : "") +=
          formula_.names.at(feature.var());
    }
    return Origin{group.place.line, excerpt(text), group.place.file};
  };
  Netlist& gates = formula_.gates;
  if (least > 0 && !group.is_mandatory()) {
    formula_.require(gates.implication(Lit::positive(group.parent),
                                       gates.count_within(group.features, least, {})),
                     origin("needs at least", least));
  }
  // Without their parent none is selected, so this holds in any case.
  if (most < group.features.size())
    formula_.require(gates.count_within(group.features, {}, most), origin("allows at most", most));
}

Formula TreeBuilder::finish() && {
  if (formula_.variable_count == 0) throw std::invalid_argument("the model has no features");
  places_.front().text = excerpt(formula_.names.at(0) + " is the root");
  formula_.require(Lit::positive(0), places_.front());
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
