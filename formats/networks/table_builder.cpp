#include "formats/networks/table_builder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <memory>
#include <stdexcept>
#include <utility>

#include "formats/printable.hpp"

namespace quadrat::internal {
namespace {

void require_at_most(std::uint64_t amount, std::uint64_t limit, std::string_view unit) {
  if (amount <= limit) return;
  throw std::invalid_argument(
      fmt::format("the formula would be above the limit of {} {}", limit, unit));
}

template <class Item>
std::optional<Item> repeated_in(const auto& given) {
  if (given.size() < 2) return std::nullopt;
  std::vector<Item> items(given.begin(), given.end());
  std::ranges::sort(items);
  const auto twice = std::ranges::adjacent_find(items);
  return twice != items.end() ? std::optional(*twice) : std::nullopt;
}

std::size_t name_bytes_of(const DiscreteVariable& variable) {
  std::size_t bytes = 0;
  for (const std::string& value : variable.values) bytes += variable.name.size() + 1 + value.size();
  return bytes;
}

}  // namespace

TableBuilder::TableBuilder(const Formula& formula) {
  for (std::uint32_t place = 0; const DiscreteVariable& variable : formula.discrete_variables) {
    places_.emplace(variable.name, place++);
    values_ += variable.size();
    name_bytes_ += name_bytes_of(variable);
  }
  for (const Table& table : formula.tables) entries_ += table.entries->size();
}

std::optional<std::uint32_t> TableBuilder::find(const std::string& name) const {
  const auto entry = places_.find(name);
  return entry != places_.end() ? std::optional(entry->second) : std::nullopt;
}

void TableBuilder::require_room_for_values(std::uint64_t count) const {
  require_at_most(values_ + count, max_value_count, "values of discrete variables");
}

std::uint32_t TableBuilder::add_variable(Formula& formula, std::string name,
                                         std::vector<std::string> values) {
  if (name.empty()) throw std::invalid_argument("a discrete variable needs a name");
  const auto refuse = [&](std::string_view cause) {
    throw std::invalid_argument(fmt::format("the variable {} {}", quote_name(name), cause));
  };
  if (places_.contains(name)) refuse("has been declared before");
  if (values.empty()) refuse("has no values");
  if (std::ranges::count(values, "") > 0) refuse("has a value without a name");
  if (const auto twice = repeated_in<std::string_view>(values))
    refuse(fmt::format("has the value {} twice", quote_name(*twice)));
  require_room_for_values(values.size());
  require_at_most(formula.variable_count + values.size(), max_variable_count, "variables");
  DiscreteVariable variable{std::move(name), std::move(values), formula.variable_count};
  const std::size_t bytes = name_bytes_of(variable);
  require_at_most(name_bytes_ + bytes, max_value_name_bytes, "bytes in the names of values");

  std::map<Var, std::string> names;
  for (Var var = variable.first; const std::string& value : variable.values)
    names.emplace_hint(names.end(), var++, variable.name + '=' + value);
  const auto place = static_cast<std::uint32_t>(formula.discrete_variables.size());
  const auto entry = places_.emplace(variable.name, place).first;
  try {
    formula.discrete_variables.push_back(std::move(variable));
  } catch (const std::bad_alloc&) {
    places_.erase(entry);
    throw;
  }
  values_ += names.size();
  name_bytes_ += bytes;
  formula.variable_count += static_cast<Var>(names.size());
  formula.names.merge(names);
  return place;
}

std::size_t TableBuilder::checked_size(const Formula& formula,
                                       std::span<const std::uint32_t> scope) const {
  if (const auto twice = repeated_in<std::uint32_t>(scope)) {
    throw std::invalid_argument(fmt::format("the table has the variable {} twice",
                                            quote_name(formula.discrete_variables[*twice].name)));
  }
  require_at_most(formula.tables.size() + 1, max_table_count, "tables");
  std::size_t size = 1;
  for (const std::uint32_t place : scope)
    size = std::min(size * formula.discrete_variables[place].size(), max_table_entries + 1);
  require_at_most(entries_ + size, max_table_entries, "entries in its tables");
  return size;
}

void TableBuilder::add_table(Formula& formula, std::vector<std::uint32_t> scope,
                             TableEntries entries) {
  formula.tables.push_back(
      {std::move(scope), std::make_shared<const TableEntries>(std::move(entries))});
  entries_ += formula.tables.back().entries->size();
}

std::string row_text(const Formula& formula, std::span<const std::uint32_t> scope,
                     std::size_t row) {
  std::vector<std::string_view> names(scope.size() - 1);
  for (std::size_t axis = names.size(); axis-- > 0;) {
    const DiscreteVariable& parent = formula.discrete_variables[scope[axis]];
    names[axis] = formula.names.at(parent.first + static_cast<Var>(row % parent.size()));
    row /= parent.size();
  }
  return fmt::format("the row of {}{}{}", quote_name(formula.discrete_variables[scope.back()].name),
                     names.empty() ? "" : " for ", fmt::join(names, ", "));
}

}  // namespace quadrat::internal
