#include "formats/fault_trees/probabilities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "formats/printable.hpp"
#include "formats/rational_text.hpp"

namespace quadrat::internal {

mpq_class Probabilities::of(const XmlElement& event) {
  const std::string name = quote_name(xml_.name_of(event));
  if (event.children.empty())
    xml_.fail_at(event.line, fmt::format("the basic event {} has no probability", name));
  xml_.require_children(event, 1, 1);
  const auto finish = [&](std::size_t place) {
    std::vector<mpq_class> operands;
    for (const std::size_t operand : operands_of(place)) operands.push_back(values_.at(operand));
    values_[place] = evaluate(xml_[place], operands);
  };
  const auto cyclic = walk_.visit(
      event.children[0], [&](std::size_t place) { return operands_of(place); }, finish);
  if (cyclic) xml_.fail_at(xml_[*cyclic].line, "this parameter depends on itself");
  const mpq_class& value = values_.at(event.children[0]);
  if (value >= 0 && value <= 1) return value;
  xml_.fail_at(event.line, fmt::format("the probability of {} is not from 0 to 1", name));
}

std::vector<std::size_t> Probabilities::operands_of(std::size_t place) const {
  const XmlElement& element = xml_[place];
  if (element.name != "parameter") return element.children;
  xml_.require_children(element, 0, 0);
  const auto definition = parameters_.find(xml_.name_of(element));
  if (definition != parameters_.end()) return {definition->second};
  xml_.fail_at(element.line,
               fmt::format("the parameter {} is not defined", quote_name(xml_.name_of(element))));
}

mpq_class Probabilities::evaluate(const XmlElement& element,
                                  const std::vector<mpq_class>& operands) {
  const std::string& name = element.name;
  if (is_listed(element.attribute("unit").value_or(""), " years years-1 fit ")) {
    warn_once(has_warned_of_units_, element,
              "units are not converted, so rates and times must be given in the same one");
  }
  if (name == "parameter") return operands[0];
  if (name == "define-parameter" || name == "neg") {
    xml_.require_children(element, 1, 1);
    return name == "neg" ? -operands[0] : operands[0];
  }
  if (is_listed(name, " add sub mul div min max ")) return fold(element, operands);
  if (is_listed(name, " float int bool system-mission-time ")) xml_.require_children(element, 0, 0);
  if (name == "bool") return xml_.flag(element, "value") ? 1 : 0;
  if (name == "float" || name == "int") {
    const std::string_view text = Tokens(xml_.required(element, "value")).rest();
    if (const auto number = parse_rational(text)) return *number;
    xml_.fail_at(element.line,
                 fmt::format("expected a number such as 1.5e-4, but found {}", quote(text)));
  }
  if (name == "system-mission-time") {
    warn_once(has_warned_of_time_, element,
              "the file does not give the mission time, so it is taken to be 8760 hours");
    return 8760;
  }
  std::vector<double> rounded;
  for (const mpq_class& operand : operands) {
    // GMP may trap on a number beyond a double's range.
    const bool fits = abs(operand) < std::numeric_limits<double>::max();
    rounded.push_back(fits ? operand.get_d() : std::numeric_limits<double>::quiet_NaN());
  }
  const double value = approximate(element, rounded);
  if (std::isfinite(value)) return parse_rational(fmt::format("{}", value)).value();
  xml_.fail_at(element.line, fmt::format("<{}> has no finite value here", name));
}

mpq_class Probabilities::fold(const XmlElement& element,
                              const std::vector<mpq_class>& operands) const {
  constexpr std::size_t most_bits = 100'000;
  xml_.require_children(element, 1, operands.size() + 1);
  mpq_class result = operands.front();
  for (const mpq_class& next : std::span(operands).subspan(1)) {
    if (element.name == "div" && next == 0) xml_.fail_at(element.line, "<div> divides by 0");
    if (element.name == "add") result += next;
    if (element.name == "sub") result -= next;
    if (element.name == "mul") result *= next;
    if (element.name == "div") result /= next;
    if (element.name == (next < result ? "min" : "max")) result = next;
    if (mpz_sizeinbase(result.get_num_mpz_t(), 2) + mpz_sizeinbase(result.get_den_mpz_t(), 2) >
        most_bits)
      xml_.fail_at(element.line, fmt::format("a number is above the limit of {} bits", most_bits));
  }
  return result;
}

double Probabilities::approximate(const XmlElement& element, const std::vector<double>& operands) {
  const auto is = [&](std::string_view name, std::size_t count) {
    return xml_.is(element, name, count, count);
  };
  const std::vector<double>& x = operands;
  // A rate and a time.
  if (is("exponential", 2)) return -std::expm1(-x[0] * x[1]);
  // The chance of failing on demand, the rates of failure and of repair, and a time.
  if (is("GLM", 4)) {
    const double rate = x[1] + x[2];
    return x[0] * std::exp(-rate * x[3]) - x[1] / rate * std::expm1(-rate * x[3]);
  }
  // The scale, the shape, a shift and a time.
  if (is("Weibull", 4))
    return x[3] <= x[2] ? 0 : -std::expm1(-std::pow((x[3] - x[2]) / x[0], x[1]));
  if (is("exp", 1)) return std::exp(x[0]);
  if (is("log", 1)) return std::log(x[0]);
  if (is("sqrt", 1)) return std::sqrt(x[0]);
  if (is("pow", 2)) return std::pow(x[0], x[1]);

  if (element.name.ends_with("-deviate"))
    warn_once(has_warned_of_means_, element, "each random deviate is replaced by its mean");
  if (is("uniform-deviate", 2)) return (x[0] + x[1]) / 2;
  if (is("normal-deviate", 2)) return x[0];
  if (is("gamma-deviate", 2)) return x[0] * x[1];
  if (is("beta-deviate", 2)) return x[0] / (x[0] + x[1]);
  if (element.name == "lognormal-deviate" && x.size() == 2) return std::exp(x[0] + x[1] * x[1] / 2);
  // The mean, an error factor and a level.
  if (is("lognormal-deviate", 3)) return x[0];
  xml_.refuse(element, "in a probability");
}

void Probabilities::warn_once(bool& has_warned, const XmlElement& element, std::string_view text) {
  if (!std::exchange(has_warned, true)) xml_.warn(element.line, text);
}

}  // namespace quadrat::internal
