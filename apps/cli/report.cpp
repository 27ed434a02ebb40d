#include "report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "formats/dimacs/annotations.hpp"
#include "formats/dimacs/dimacs_writer.hpp"
#include "formats/formula_data.hpp"
#include "formats/names.hpp"
#include "number_text.hpp"

namespace quadrat::internal {
namespace {

std::string brief_text(const mpq_class& number, const Formula& formula, Rounding rounding) {
  constexpr unsigned digits = 4;
  return formula.weights || number >= 1e15 ? scientific_text(number, digits, rounding)
                                           : number.get_str();
}

std::string confidence_text(double delta) {
  constexpr double least_shown_as_percentage = 1e-6;
  if (delta < least_shown_as_percentage) return fmt::format("1 - {}", delta);
  return fmt::format("{:.10g}%", 100 * (1 - delta));
}

std::string logarithm_line(const mpq_class& number, std::string_view part) {
  return fmt::format("c s {}log10-estimate{} {}\n", number < 0 ? "neg" : "", part,
                     log10_text(number));
}

bool is_bayesian_network(const Formula& formula) {
  const auto is_conditional = [](const Table& table) { return table.entries->is_normalised(); };
  return formula.has_weighted_tables() && std::ranges::all_of(formula.tables, is_conditional);
}

}  // namespace

std::string count_text(const mpq_class& number, const Formula& formula) {
  if (!formula.weights) return number.get_str();
  return fmt::format("{}/{}", number.get_num().get_str(), number.get_den().get_str());
}

const char* verdict_text(const SampleCheck& check) {
  if (check.invalid > 0) return "INVALID";
  return check.passed ? "PASSED" : "BIASED";
}

std::string count_lines(const Count& count, const Formula& formula) {
  if (formula.is_complex()) {
    return fmt::format("s {}\nc s type {}\n{}{}c s exact arb frac {}{}{}i\n",
                       status_text(count.is_satisfiable), formula.type(),
                       logarithm_line(count.value, "-real"),
                       logarithm_line(count.imaginary, "-imag"), count_text(count.value, formula),
                       count.imaginary < 0 ? "" : "+", count_text(count.imaginary, formula));
  }
  const Rounding rounding = count.rounding_error > 0 ? Rounding::nearest : Rounding::down;
  const std::string value =
      formula.weights && !count.is_exact
          ? "prec-sci " + scientific_text(count.value, full_digits, rounding)
          : (formula.weights ? "frac " : "int ") + count_text(count.value, formula);
  return fmt::format("s {}\nc s type {}\n{}c s {} arb {}\n", status_text(count.is_satisfiable),
                     formula.type(), logarithm_line(count.value, ""),
                     count.is_exact ? "exact" : "approx", value);
}

std::string approxmc_lines(const Count& count) {
  return fmt::format("s {}\ns mc {}\n", status_text(count.is_satisfiable), count.value.get_str());
}

std::string bound_lines(const Bounds& bounds, const Formula& formula,
                        const CountOptions& guarantee) {
  std::string text = fmt::format("s UNKNOWN\nc o The count is certainly between {} and {}.\n",
                                 brief_text(bounds.lower, formula, Rounding::down),
                                 brief_text(bounds.upper, formula, Rounding::up));
  if (bounds.likely_lower > bounds.lower) {
    text += fmt::format("c o With probability at least {}, it is at least {}.\n",
                        confidence_text(Bounds::risk),
                        brief_text(bounds.likely_lower, formula, Rounding::down));
  }
  if (bounds.likely_upper && !bounds.estimate) {
    text += fmt::format("c o With probability at least {}, it is at most {}.\n",
                        confidence_text(Bounds::risk),
                        brief_text(*bounds.likely_upper, formula, Rounding::up));
  }
  if (!bounds.estimate) return text;
  return text + fmt::format(
                    "c o With probability at least {}, it is within a factor {:.15g} of {}.\n"
                    "c o --estimate accepts such an estimate as the answer.\n",
                    confidence_text(guarantee.delta), 1 + guarantee.epsilon,
                    scientific_text(*bounds.estimate, full_digits, Rounding::down));
}

std::string brief_bounds(const Bounds& bounds, const Formula& formula) {
  if (bounds.estimate) {
    return fmt::format("about {} (--estimate)",
                       brief_text(*bounds.estimate, formula, Rounding::down));
  }
  const bool is_likely = bounds.likely_lower > bounds.lower || bounds.likely_upper;
  return fmt::format("count {}{} to {}", is_likely ? "likely " : "",
                     brief_text(bounds.likely_lower, formula, Rounding::down),
                     brief_text(bounds.likely_upper.value_or(bounds.upper), formula, Rounding::up));
}

std::string explain_count(const Count& count, const Formula& formula,
                          const CountOptions& guarantee) {
  if (count.is_exact && formula.weights) {
    return fmt::format(
        "c o This count is exact.\nc o As a decimal, to 15 digits: {}{}\n", decimal_of(count.value),
        formula.is_complex()
            ? fmt::format("{}{}i", count.imaginary < 0 ? "" : "+", decimal_of(count.imaginary))
            : "");
  }
  if (count.is_exact) return "c o This count is exact.\n";
  if (count.rounding_error > 0) {
    return fmt::format(
        "c o This count is rounded, and is certain up to a relative error of {}.\n"
        "c o As a decimal, to 15 digits: {}\n",
        scientific_text(count.rounding_error, 2, Rounding::up), decimal_of(count.value));
  }
  return fmt::format("c o With probability at least {}, the true count is between {} and {}.\n",
                     confidence_text(guarantee.delta),
                     brief_text(count.lower, formula, Rounding::down),
                     brief_text(count.upper, formula, Rounding::up));
}

std::string explain_meaning(const Formula& formula, std::span<const int> assumptions) {
  const bool has_evidence = !assumptions.empty();
  const bool has_requirements = !formula.clauses.empty() || !formula.gates.required().empty();
  if (formula.fault_tree && formula.weights) {
    std::vector<Lit> assumed(assumptions.size());
    std::ranges::transform(assumptions, assumed.begin(), Lit::from_dimacs);
    const std::optional<Lit> top = formula.top_event_under(assumed);
    std::vector<std::string> events;
    if (top) events.push_back("the top event " + formula.names.at(top->var()));
    if (has_evidence) events.emplace_back("what is assumed");
    if (has_requirements) events.emplace_back("what is required");
    return fmt::format("c o It is the probability of {}{}.\n", fmt::join(events, " and "),
                       events.size() > 1 ? " together" : "");
  }
  if (!formula.has_tables()) return "";
  if (is_bayesian_network(formula)) {
    if (has_requirements) {
      return fmt::format("c o It is the probability of what is required{}.\n",
                         has_evidence ? " and the evidence together" : "");
    }
    return has_evidence
               ? "c o It is the probability of the evidence.\n"
               : "c o It is the total probability. --assume or --evidence gives evidence.\n";
  }
  return fmt::format("c o It is the {}{}.\n",
                     formula.weights ? "partition function" : "number of possible states",
                     has_evidence ? ", under the evidence" : "");
}

std::string explain_samples(const SampleQuality& quality, const Formula& formula,
                            const SampleOptions& guarantee) {
  if (guarantee.distinct) {
    const std::string_view opening = "Each sample was drawn from the solutions that were left";
    if (quality.is_exact) {
      return fmt::format("{}, {}.", opening,
                         formula.weights ? "in exact proportion to weight" : "exactly uniformly");
    }
    return fmt::format(
        "{}. With probability at least {}, their chances were within a factor {:.15g} of {}.",
        opening, confidence_text(guarantee.delta), 1 + guarantee.epsilon,
        formula.weights ? "their shares by weight" : "the average");
  }
  if (quality.is_exact) {
    if (formula.has_weighted_tables())
      return "These samples are independent, and follow the network's distribution exactly.";
    if (formula.weights)
      return "These samples are independent, each with a chance in exact proportion to its weight.";
    return "These samples are independent and exactly uniform.";
  }
  const bool independent = quality.is_independent;
  return fmt::format(
      "These samples are {}independent. With probability at least {}, each solution's {} is within "
      "a factor {:.15g} of {}.",
      independent ? "" : "not ", confidence_text(guarantee.delta),
      independent ? "chance" : "expected number of appearances", 1 + guarantee.epsilon,
      formula.weights ? "its share by weight" : "the average");
}

std::string explain_marginals(const Marginals& marginals, const MarginalOptions& guarantee) {
  if (marginals.is_exact) return "These shares are exact, but for rounding.";
  return fmt::format(
      "These shares are estimates from {} samples. With probability at least {}, none is off by "
      "more than {}.",
      marginals.samples, confidence_text(guarantee.delta), guarantee.epsilon);
}

std::string name_lines(std::span<const int> variables, const Formula& formula) {
  std::string text;
  for (const int number : variables) {
    const auto name = formula.names.find(number - 1);
    if (name != formula.names.end()) text += name_line(name->first, name->second);
  }
  return text;
}

std::string simplified_text(const Simplified& simplified) {
  std::string text;
  for (std::size_t place = 0; place < simplified.original.size(); ++place) {
    const int original = simplified.original[place];
    if (original != 0) text += fmt::format("c map {} {}\n", place + 1, original);
  }
  text += "c free ";
  append_literals(text, simplified.free_variables);
  return to_dimacs(FormulaAccess::contents(simplified.formula), MultiplierLine::always, text);
}

std::string check_lines(const SampleCheck& check) {
  return fmt::format("s {}\n", verdict_text(check)) +
         (check.coverable > 0 ? fmt::format("c s coverage {} {}\n", check.covered, check.coverable)
                              : "");
}

std::string explain_coverage(const Coverage& coverage) {
  // Rounded down, so that 100% means all.
  const auto percent =
      static_cast<double>(std::floor(1e6L * coverage.covered / coverage.coverable)) / 1e4;
  return fmt::format("They hold {}% of the possible combinations, and miss {}.", percent,
                     coverage.coverable - coverage.covered);
}

std::string explain_best(const Best& best, const Formula& formula) {
  const std::string which = best.solutions.size() == 1 ? "this one" : "these";
  if (!best.is_optimal)
    return fmt::format("The search was stopped. No solution but {} is better than {}.", which,
                       bound_text(best));
  if (!best.is_by_weight) return fmt::format("No other solution is better than {}.", which);
  return fmt::format("No other solution weighs more than {}, up to a relative error of {}.{}",
                     which, scientific_text(best.rounding_error, 2, Rounding::up),
                     is_bayesian_network(formula)
                         ? " A weight is the probability of the state, evidence and all."
                         : "");
}

std::string value_text(const Best& best, const mpq_class& value) {
  return best.is_by_weight ? decimal_of(value) : exact_text(value);
}

std::string bound_text(const Best& best) {
  return best.is_by_weight ? scientific_text(best.bound, full_digits, Rounding::up)
                           : exact_text(best.bound);
}

std::string brief_best(const Best& best) {
  const auto text = [&](const mpq_class& number, Rounding rounding) {
    return best.is_by_weight ? scientific_text(number, 4, rounding) : exact_text(number);
  };
  return fmt::format("best {}, bound {}", text(best.solutions.front().value, Rounding::down),
                     text(best.bound, Rounding::up));
}

std::string backbone_lines(std::span<const int> literals, const Formula& formula, bool has_names) {
  std::string text;
  if (!has_names) append_literals(text, literals);
  const NameIndex index(formula);
  for (const int literal : literals.first(has_names ? literals.size() : 0))
    text +=
        fmt::format("{}{}\n", literal < 0 ? "-" : "", index.word(Lit::from_dimacs(literal).var()));
  return text;
}

std::string conflict_lines(std::span<const Cause> causes) {
  std::string text = fmt::format("s {}\n", status_text(causes.empty()));
  for (const Cause& cause : causes) {
    const std::string place = cause.line > 0 ? fmt::format("{}:{}", cause.file, cause.line)
                              : cause.assumptions.empty() ? "required"
                                                          : "assumed";
    text += fmt::format("{}: {}\n", place, cause.text);
  }
  return text;
}

std::string explain_check(const SampleCheck& check, const Formula& formula,
                          std::size_t first_invalid_line) {
  if (check.invalid > 0) {
    return fmt::format(
        "c o Samples that are not solutions, or weigh 0: {} of {}. The first is on line {}.\n",
        check.invalid, check.samples, first_invalid_line);
  }
  std::string text = fmt::format("c o Every sample is a solution ({} checked).\n", check.samples);
  if (check.coverable > 0) {
    return text + fmt::format("c o {}{}\n", explain_coverage({check.covered, check.coverable}),
                              formula.words ? " Those are combinations of bits." : "");
  }
  const std::string against =
      check.solutions ? fmt::format("all {} solutions", *check.solutions)
                      : fmt::format("{} samples of Quadrat's own", check.reference_samples);
  for (const auto& [name, p_value] : check.tests) {
    text += fmt::format("c o Test of {}, against {}: p = {:.2g}.\n", name, against, p_value);
  }
  if (const std::vector<int>& favoured = check.favoured_literals; !favoured.empty()) {
    const NameIndex index(formula);
    const Lit first = Lit::from_dimacs(favoured.front());
    const Lit last = Lit::from_dimacs(favoured.back());
    text += first == last
                ? fmt::format("c o The variable {} is {} too often.\n", index.word(first.var()),
                              first.is_positive())
                : fmt::format("c o The variables {} and {} are {} too often.\n",
                              index.word(first.var()), index.word(last.var()),
                              first.is_positive() == last.is_positive() ? "equal" : "different");
  }
  if (check.passed) {
    return text +
           "c o No bias was found, which does not prove that there is none. These tests miss a\n"
           "c o slight bias, one among rare solutions, and most dependence between samples.\n" +
           (check.solutions ? ""
                            : "c o They also miss a bias that shows only in three or more "
                              "variables together.\n");
  }
  return text +
         fmt::format(
             "c o Fair, independent samples do this badly about once in {:.0f} checks. A sampler\n"
             "c o that is only almost uniform can fail too, given enough samples. If they\n"
             "c o were drawn under assumptions, give `check` the same --assume.\n",
             1 / SampleCheck::significance);
}

}  // namespace quadrat::internal
