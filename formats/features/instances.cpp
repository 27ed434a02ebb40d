#include "formats/features/instances.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "formats/printable.hpp"

namespace quadrat::internal {

Instances::Chain Instances::add_repeated(const std::string& plain_name, const Chain& above,
                                         std::size_t count) {
  const auto [entry, is_new] = places_.try_emplace(plain_name, repeated_.size());
  if (is_new)
    repeated_.emplace_back(Repeated{plain_name, above, count}).chain.push_back(entry->second);
  return repeated_[entry->second].chain;
}

void Instances::add_feature(const std::string& plain_name, const Chain& above) {
  if (chains_.try_emplace(plain_name, above).first->second != above)
    throw std::invalid_argument("two features are named " + quote_name(plain_name));
}

const std::pair<const std::string, Instances::Chain>* Instances::find(
    const std::string& name) const {
  auto entry = chains_.find(name);
  if (entry == chains_.end()) entry = chains_.find(name.substr(0, name.rfind('.')));
  return entry != chains_.end() ? &*entry : nullptr;
}

std::string Instances::indices(const Chain& chain, const Choice& choice) {
  std::string text;
  for (const std::size_t repeated : chain) text += fmt::format("[{}]", choice.at(repeated));
  return text;
}

bool Instances::advance(Choice& choice) const {
  for (auto& [repeated, instance] : choice) {
    if (++instance <= repeated_[repeated].count) return true;
    instance = 1;
  }
  return false;
}

void Instances::require(const Expression& constraint, const NameScope& scope,
                        bool is_root_an_instance, Formula& formula, const NameIndex& names) {
  constexpr std::size_t most_steps = 20'000'000;
  const std::string root = is_root_an_instance ? scope.full_name(scope.root) : "";
  const auto chain_of = [&](const auto& feature) -> const Chain& {
    const auto place = feature.first == root ? places_.find(root) : places_.end();
    return place != places_.end() ? repeated_[place->second].chain : feature.second;
  };
  Choice choice;
  for (const Expression::Step& step : constraint.steps) {
    const std::string* const named = repeated_.empty() ? nullptr : scope.feature_in(step);
    const auto* const feature = named != nullptr ? find(scope.full_name(*named)) : nullptr;
    if (feature == nullptr) continue;
    for (const std::size_t repeated : chain_of(*feature)) choice[repeated] = 1;
  }
  if (choice.empty()) return formula.require(gates_of(constraint, formula, names, scope));

  const auto name_in_instance = [&](const std::string& own) {
    std::string name = scope.full_name(own);
    if (const auto* const feature = find(name))
      name.insert(feature->first.size(), indices(chain_of(*feature), choice));
    return name;
  };
  do {
    steps_repeated_ += constraint.steps.size() + choice.size();
    if (steps_repeated_ > most_steps) {
      throw std::invalid_argument(fmt::format(
          "for all their instances, the constraints are above the limit of {} terms", most_steps));
    }
    std::vector<Lit> either{gates_of(constraint, formula, names, {name_in_instance, scope.root})};
    for (const auto& [repeated, instance] : choice) {
      const auto& [plain_name, chain, count] = repeated_[repeated];
      either.push_back(Lit::negative(names.variable(plain_name + indices(chain, choice)).value()));
    }
    formula.require(formula.gates.any_of(std::move(either)));
  } while (advance(choice));
}

}  // namespace quadrat::internal
