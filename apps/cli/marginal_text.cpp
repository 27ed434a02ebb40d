#include "marginal_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "formats/names.hpp"
#include "formats/networks/discrete_values.hpp"
#include "formats/printable.hpp"
#include "formats/samples/sample_table.hpp"
#include "formats/words.hpp"
#include "json.hpp"
#include "number_text.hpp"

namespace quadrat::internal {
namespace {

/// Only 1 itself is printed as 1.
std::string share_text(double share) {
  return fmt::format("{:.15g}", share < 1 ? std::min(share, 1 - 1e-15) : 1);
}

std::string share_text(const Marginals& marginals, std::size_t place) {
  const auto tiny = marginals.tiny_shares.find(place);
  return tiny != marginals.tiny_shares.end() ? decimal_text(tiny->second)
                                             : share_text(marginals.shares[place]);
}

/// The share, and the sensitivity if there is one.
std::string numbers_text(const Marginals& marginals, std::size_t place, bool is_csv) {
  std::string share = share_text(marginals, place);
  if (marginals.sensitivities.empty()) return share;
  return fmt::format("{}{}{}", share, is_csv ? ',' : ' ',
                     decimal_of(marginals.sensitivities[place]));
}

std::string name_of(Var var, const Formula& formula) {
  return formula.names.contains(var) ? formula.names.at(var) : "";
}

/// Beside values, a Boolean variable is shown as one that has the value 1.
std::string lines_by_value(const Marginals& marginals, const Formula& formula, bool is_csv) {
  const NameIndex index(formula);
  std::string text = is_csv ? fmt::format("variable,value,share{}\n",
                                          marginals.sensitivities.empty() ? "" : ",sensitivity")
                            : "";
  for (const auto& [name, value, share] : marginals.values) {
    text += is_csv ? fmt::format("{},{},{}\n", text_cell(name), value_cell(value.get_str()),
                                 share_text(share))
                   : fmt::format("{}={} {}\n", name, value.get_str(), share_text(share));
  }
  for (std::size_t place = 0; place < marginals.shares.size(); ++place) {
    const Var var = marginals.variables[place] - 1;
    const DiscreteVariable* const owner = owner_of(formula, var);
    const std::string cells = owner != nullptr ? value_cell(owner->name) + ',' +
                                                     value_cell(owner->values[var - owner->first])
                                               : text_cell(name_of(var, formula)) + ",1";
    text += fmt::format("{}{}\n", is_csv ? cells + ',' : index.word(var) + ' ',
                        numbers_text(marginals, place, is_csv));
  }
  return text;
}

Json share_json(const Marginals& marginals, std::size_t place, const Formula& formula) {
  const Var var = marginals.variables[place] - 1;
  const std::string share = share_text(marginals, place);
  Json entry = Json::object();
  const DiscreteVariable* const owner = owner_of(formula, var);
  entry["variable"] = owner != nullptr ? Json(owner->name) : Json(var + 1);
  if (owner != nullptr) entry["value"] = owner->values[var - owner->first];
  // A parser would round a tiny share to 0, as if the variable were fixed.
  const bool is_tiny = marginals.tiny_shares.contains(place);
  entry["share"] = is_tiny ? Json(marginals.shares[place]) : json_number(share);
  if (is_tiny) entry["tiny_share"] = share;
  if (!marginals.sensitivities.empty())
    entry["sensitivity"] = decimal_of(marginals.sensitivities[place]);
  if (formula.names.contains(var)) entry["name"] = formula.names.at(var);
  return entry;
}

}  // namespace

std::string marginal_lines(const Marginals& marginals, const Formula& formula, bool is_csv) {
  if (!formula.discrete_variables.empty() || !marginals.values.empty())
    return lines_by_value(marginals, formula, is_csv);
  std::string text = is_csv ? fmt::format("variable,share{},name\n",
                                          marginals.sensitivities.empty() ? "" : ",sensitivity")
                            : "";
  for (std::size_t place = 0; place < marginals.shares.size(); ++place) {
    const int number = marginals.variables[place];
    const std::string name = name_of(number - 1, formula);
    const std::string numbers = numbers_text(marginals, place, is_csv);
    text += is_csv ? fmt::format("{},{},{}\n", number, numbers, text_cell(name))
                   : fmt::format("{} {}{}{}\n", number, numbers, name.empty() ? "" : " ", name);
  }
  return text;
}

std::vector<std::string> warnings_of_words_in_bits(const Marginals& marginals,
                                                   const Formula& formula, unsigned most_values) {
  if (!formula.words || most_values == 0) return {};
  std::vector<Var> variables(marginals.variables.size());
  std::ranges::transform(marginals.variables, variables.begin(),
                         [](int number) { return number - 1; });
  std::ranges::sort(variables);
  std::vector<std::string> warnings;
  for (const Field& field : fields_of(formula, variables)) {
    if (field.word.width == 1) continue;
    warnings.push_back(
        fmt::format("{} has over {} values, so it is shown by its bits; --values raises that limit",
                    quote_name(field.word.name), most_values));
  }
  return warnings;
}

std::string marginals_json(const Marginals& marginals, const Formula& formula,
                           const MarginalOptions& guarantee) {
  std::string text = json_before_list({{"status", "SATISFIABLE"}}, "marginals");
  const auto add = [&](const Json& entry) {
    text.append(text.ends_with('[') ? "\n" : ",\n").append(json_text(entry));
  };
  for (const auto& [name, value, share] : marginals.values) {
    const bool is_tiny = share < std::numeric_limits<double>::min();
    add({{"variable", name},
         {"value", value.get_str()},
         {"share", is_tiny ? Json(share) : json_number(share_text(share))}});
  }
  for (std::size_t place = 0; place < marginals.shares.size(); ++place)
    add(share_json(marginals, place, formula));
  return text + json_after_list({{"exact", marginals.is_exact},
                                 {"samples", marginals.samples},
                                 {"epsilon", guarantee.epsilon},
                                 {"delta", guarantee.delta}});
}

}  // namespace quadrat::internal
