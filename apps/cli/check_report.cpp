#include "check_report.hpp"

#include <fmt/core.h>

#include <cmath>

namespace quadrat::internal {
namespace {

bool has_coverage(const SampleCheck& check) { return check.coverable > 0; }

std::string_view verdict(const SampleCheck& check) {
  if (check.invalid > 0) return "INVALID";
  return check.passed ? "PASSED" : "BIASED";
}

}  // namespace

std::string verdict_line(const SampleCheck& check) {
  return fmt::format("s {}\n", verdict(check)) +
         (has_coverage(check) ? fmt::format("c s coverage {} {}\n", check.covered, check.coverable)
                              : "");
}

std::string check_json(const SampleCheck& check) {
  std::string tests;
  for (const auto& [name, p_value] : check.tests) {
    tests += fmt::format(R"({}"{}": {})", tests.empty() ? "" : ", ", name, p_value);
  }
  const std::string coverage =
      has_coverage(check)
          ? fmt::format(R"(, "covered": {}, "coverable": {})", check.covered, check.coverable)
          : "";
  return fmt::format(R"({{"status": "{}", "samples": {}, "invalid": {}, "p_values": {{{}}}{}}})"
                     "\n",
                     verdict(check), check.samples, check.invalid, tests, coverage);
}

std::string explain_check(const SampleCheck& check, std::size_t first_invalid_line) {
  if (check.invalid > 0) {
    return fmt::format(
        "c o Samples that are not solutions, or weigh 0: {} of {}. The first is on line {}.\n",
        check.invalid, check.samples, first_invalid_line);
  }
  std::string text = fmt::format("c o Every sample is a solution ({} checked).\n", check.samples);
  if (has_coverage(check)) {
    // Rounded down, so that 100% means all.
    const auto percent =
        static_cast<double>(std::floor(1e6L * check.covered / check.coverable)) / 1e4;
    return text + fmt::format("c o They hold {}% of the possible combinations, and miss {}.\n",
                              percent, check.coverable - check.covered);
  }
  const std::string against =
      check.solutions ? fmt::format("all {} solutions", *check.solutions)
                      : fmt::format("{} samples of Quadrat's own", check.reference_samples);
  for (const auto& [name, p_value] : check.tests) {
    text += fmt::format("c o Test of {}, against {}: p = {:.2g}.\n", name, against, p_value);
  }
  if (check.passed) {
    return text +
           "c o No bias was found, which does not prove that there is none. These tests miss a\n"
           "c o slight bias, one among rare solutions, and most dependence between samples.\n";
  }
  return text +
         fmt::format(
             "c o Fair, independent samples do this badly about once in {:.0f} checks. A sampler\n"
             "c o that is only almost uniform can fail too, given enough samples.\n",
             1 / SampleCheck::significance);
}

}  // namespace quadrat::internal
