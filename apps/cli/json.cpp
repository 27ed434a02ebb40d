#include "json.hpp"

#include <cmath>
#include <cstdlib>

#include "number_text.hpp"
#include "report.hpp"

namespace quadrat::internal {
namespace {

/// A whole number gets no ".0", and minus infinity becomes null.
Json real(double number) {
  const bool is_whole = std::abs(number) < 1e15 && number == std::floor(number);
  return is_whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
}

}  // namespace

Json json_number(const std::string& text) { return real(std::strtod(text.c_str(), nullptr)); }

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
            {"log10", json_number(log10_text(count.value))},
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
    const auto name = formula.names.find(std::abs(number) - 1);
    if (name != formula.names.end())
      add_member(names, std::to_string(std::abs(number)), name->second);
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
  if (!check.favoured_literals.empty()) json["favoured_literals"] = check.favoured_literals;
  return json;
}

Json best_json(const Best& best) {
  Json values = Json::array();
  for (const Best::Solution& solution : best.solutions)
    values.push_back(value_text(best, solution.value));
  Json json{{"status", best.is_optimal ? "SATISFIABLE" : "UNKNOWN"},
            {"optimal", best.is_optimal},
            {best.is_by_weight ? "weights" : "values", std::move(values)},
            {"bound", bound_text(best)}};
  if (best.is_by_weight) json["rounding_error"] = best.rounding_error;
  return json;
}

Json conflict_json(std::span<const Cause> causes) {
  Json json{{"status", status_text(causes.empty())}, {"conflict", Json::array()}};
  for (const Cause& cause : causes) {
    Json& entry = json["conflict"].emplace_back(Json{{"text", cause.text}});
    if (cause.line > 0) entry.update({{"file", cause.file}, {"line", cause.line}});
    if (!cause.assumptions.empty()) entry["assumptions"] = cause.assumptions;
  }
  return json;
}

}  // namespace quadrat::internal
