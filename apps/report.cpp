#include "report.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/dimacs_writer.hpp"

namespace quadrat {
namespace {

/// Fifteen significant digits.
std::string log10_text(const mpz_class& number) {
  if (number == 0) return "-inf";
  // Keep the leading 64 bits, which a long double holds exactly.
  const std::size_t bits = mpz_sizeinbase(number.get_mpz_t(), 2);
  const std::size_t dropped = bits > 64 ? bits - 64 : 0;
  const auto leading = static_cast<long double>(mpz_class(number >> dropped).get_ui());
  const long double log10 =
      std::log10(leading) + static_cast<long double>(dropped) * std::log10(2.0L);
  return fmt::format("{:.15g}", static_cast<double>(log10));
}

enum class Rounding { down, up };

/// In full if it is short, and otherwise to four digits.
std::string abbreviate(const mpz_class& number, Rounding rounding) {
  constexpr std::size_t longest_in_full = 15;
  constexpr std::size_t shown = 4;
  const std::string digits = number.get_str();
  if (digits.size() <= longest_in_full) return digits;
  const std::string head =
      std::to_string(std::stoi(digits.substr(0, shown)) + (rounding == Rounding::up ? 1 : 0));
  return fmt::format("{}.{}e{}", head[0], head.substr(1, shown - 1),
                     digits.size() - shown + head.size() - 1);
}

std::string confidence_text(double delta) {
  constexpr double least_shown_as_percentage = 1e-6;
  if (delta < least_shown_as_percentage) return fmt::format("1 - {}", delta);
  return fmt::format("{:.10g}%", 100 * (1 - delta));
}

std::string_view status_text(const Count& count) {
  return count.is_satisfiable ? "SATISFIABLE" : "UNSATISFIABLE";
}

bool is_uniform(SamplingMethod method) {
  return method != SamplingMethod::slots && method != SamplingMethod::whole_cells;
}

}  // namespace

std::string count_lines(const Count& count, std::string_view type) {
  return fmt::format("s {}\nc s type {}\nc s log10-estimate {}\nc s {} arb int {}\n",
                     status_text(count), type, log10_text(count.value),
                     count.is_exact ? "exact" : "approx", count.value.get_str());
}

std::string count_json(const Count& count, std::string_view type, const Guarantee& guarantee) {
  return fmt::format(R"({{"status": "{}", "type": "{}", "count": "{}", "log10": {}, "exact": {}, )"
                     R"("lower": "{}", "upper": "{}", "epsilon": {}, "delta": {}}})"
                     "\n",
                     status_text(count), type, count.value.get_str(),
                     count.value == 0 ? "null" : log10_text(count.value), count.is_exact,
                     count.lower.get_str(), count.upper.get_str(), guarantee.epsilon,
                     guarantee.delta);
}

std::string explain_count(const Count& count, const Guarantee& guarantee) {
  if (count.is_exact) return "This count is exact.";
  return fmt::format("With probability at least {}, the true count is between {} and {}.",
                     confidence_text(guarantee.delta), abbreviate(count.lower, Rounding::down),
                     abbreviate(count.upper, Rounding::up));
}

std::string explain_samples(SamplingMethod method, const Guarantee& guarantee) {
  if (is_uniform(method)) return "These samples are independent and exactly uniform.";
  const bool independent = method == SamplingMethod::slots;
  return fmt::format(
      "These samples are {}independent. With probability at least {}, each solution's {} is within "
      "a factor {:.15g} of uniform.",
      independent ? "" : "not ", confidence_text(guarantee.delta),
      independent ? "chance" : "expected share", 1 + guarantee.epsilon);
}

std::string samples_json_members(SamplingMethod method, const Guarantee& guarantee) {
  return fmt::format(R"("status": "SATISFIABLE", "exact": {}, "independent": {}, )"
                     R"("epsilon": {}, "delta": {})",
                     is_uniform(method), method != SamplingMethod::whole_cells, guarantee.epsilon,
                     guarantee.delta);
}

std::string simplified_text(const Simplified& simplified) {
  std::string text = to_dimacs(simplified.formula, MultiplierLine::always);
  for (Var var = 0; var < simplified.original.size(); ++var) {
    if (const std::optional<Var> original = simplified.original[var]) {
      text += fmt::format("c map {} {}\n", var + 1, *original + 1);
    }
  }
  text += "c free ";
  for (const Var var : simplified.free_variables) text += fmt::format("{} ", var + 1);
  return text + "0\n";
}

}  // namespace quadrat
