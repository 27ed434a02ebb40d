#include "json.hpp"

#include <cmath>
#include <cstdlib>

#include "formats/networks/discrete_values.hpp"
#include "number_text.hpp"
#include "report.hpp"

namespace quadrat::internal {
namespace {

/// A whole number gets no ".0", and minus infinity becomes null.
Json real(double number) {
  const bool is_whole = std::abs(number) < 1e15 && number == std::floor(number);
  return is_whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
}

/// A number that is read from its text has the digits that the lines show, and no more.
Json real(const std::string& text) { return real(std::strtod(text.c_str(), nullptr)); }

}  // namespace

std::string json_text(const Json& value) {
  std::string text;
  // The library puts spaces only beside line breaks, and escapes those that are within a string.
  for (const char each : value.dump(0, ' ', false, Json::error_handler_t::replace)) {
    if (each != '\n' || text.ends_with(',')) text += each == '\n' ? ' ' : each;
  }
  return text;
}

std::string json_before_list(Json members, const char* list_name) {
  members[list_name] = Json::array();
  const std::string text = json_text(members);
  return text.substr(0, text.rfind(']'));
}

std::string json_after_list(const Json& members) {
  return json_line(members).replace(0, 1, "\n], ");
}

Json count_json(const Count& count, const Formula& formula, const CountOptions& guarantee) {
  Json json{{"status", status_text(count.is_satisfiable)},
            {"type", formula.type()},
            {"count", count_text(count.value, formula)},
            {"log10", real(log10_text(count.value))},
            {"exact", count.is_exact},
            {"lower", count_text(count.lower, formula)},
            {"upper", count_text(count.upper, formula)},
            {"epsilon", real(guarantee.epsilon)},
            {"delta", guarantee.delta}};
  if (formula.is_complex()) json["imaginary"] = count_text(count.imaginary, formula);
  if (count.rounding_error > 0) json["rounding_error"] = count.rounding_error;
  return json;
}

Json bounds_json(const Bounds& bounds, const Formula& formula) {
  const auto text = [&](const mpq_class& number, Rounding rounding) {
    return formula.weights ? scientific_text(number, full_digits, rounding)
                           : bound_text(number.get_num(), rounding);
  };
  Json json{{"status", "UNKNOWN"},
            {"lower", text(bounds.lower, Rounding::down)},
            {"upper", text(bounds.upper, Rounding::up)},
            {"likely_lower", text(bounds.likely_lower, Rounding::down)}};
  if (bounds.likely_upper) json["likely_upper"] = text(*bounds.likely_upper, Rounding::up);
  if (bounds.estimate) json["estimate"] = text(*bounds.estimate, Rounding::down);
  return json;
}

Json quality_json(const SampleQuality& quality, const SampleOptions& guarantee) {
  return {{"status", "SATISFIABLE"},
          {"exact", quality.is_exact},
          {"independent", quality.is_independent},
          {"epsilon", real(guarantee.epsilon)},
          {"delta", guarantee.delta}};
}

Json names_json(std::span<const int> variables, const Formula& formula) {
  Json names = Json::object();
  for (const int number : variables) {
    const auto name = formula.names.find(number - 1);
    if (name != formula.names.end()) add_member(names, std::to_string(number), name->second);
  }
  return names;
}

Json check_json(const SampleCheck& check) {
  Json json{{"status", verdict_text(check)},
            {"samples", check.samples},
            {"invalid", check.invalid},
            {"p_values", Json::object()}};
  for (const auto& [name, p_value] : check.tests) json["p_values"][name] = real(p_value);
  if (check.coverable > 0)
    json.update({{"covered", check.covered}, {"coverable", check.coverable}});
  return json;
}

std::string marginals_json(const Marginals& marginals, const Formula& formula,
                           const MarginalOptions& guarantee) {
  std::string text = json_before_list({{"status", "SATISFIABLE"}}, "marginals");
  for (Var place = 0; place < marginals.shares.size(); ++place) {
    const Var var = variable_of_share(marginals, formula, place);
    const std::string share = share_text(marginals, place);
    Json entry = Json::object();
    const DiscreteVariable* const owner = owner_of(formula, var);
    entry["variable"] = owner != nullptr ? Json(owner->name) : Json(var + 1);
    if (owner != nullptr) entry["value"] = owner->values[var - owner->first];
    // A parser would round a tiny share to 0, as if the variable were fixed.
    const bool is_tiny = marginals.tiny_shares.contains(place);
    entry["share"] = is_tiny ? Json(marginals.shares[place]) : real(share);
    if (is_tiny) entry["tiny_share"] = share;
    if (formula.names.contains(var)) entry["name"] = formula.names.at(var);
    text.append(place > 0 ? ",\n" : "\n").append(json_text(entry));
  }
  return text + json_after_list({{"exact", marginals.is_exact},
                                 {"samples", marginals.samples},
                                 {"epsilon", guarantee.epsilon},
                                 {"delta", guarantee.delta}});
}

}  // namespace quadrat::internal
