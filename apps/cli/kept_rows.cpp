#include "kept_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "formats/formula_data.hpp"
#include "formats/printable.hpp"
#include "formats/samples/sample_reader.hpp"

namespace quadrat::internal {
namespace {

/// There are none if the row is a solution.
std::vector<std::string> reasons_against(Session& session, std::vector<int> row,
                                         const std::vector<int>& assumptions) {
  const Formula& formula = FormulaAccess::contents(session.formula());
  std::erase_if(row, [&](int literal) { return !formula.is_projected(std::abs(literal) - 1); });
  row.insert(row.end(), assumptions.begin(), assumptions.end());
  std::vector<std::string> reasons;
  for (const Cause& cause : session.explain({row}))
    reasons.push_back(cause.line > 0 ? fmt::format("{} (line {})", cause.text, cause.line)
                                     : cause.text);
  return reasons;
}

}  // namespace

std::vector<std::vector<int>> cover_with_kept_rows(Session& session, const Arguments& arguments,
                                                   Console& console, CoverOptions options) {
  if (!arguments.rows_to_keep) return session.cover(options);
  const std::string& path = *arguments.rows_to_keep;
  std::vector<std::size_t> lines;
  const auto note = [&](std::size_t line, std::span<const int> row) {
    lines.push_back(line);
    options.keep.emplace_back(row.begin(), row.end());
  };
  const Formula& formula = FormulaAccess::contents(session.formula());
  if (const auto warning = read_samples(open_file(path), formula, note, Gaps::allowed))
    console.pass_on(*warning);
  if (options.keep.size() > options.rows.value_or(SIZE_MAX))
    throw UsageError(fmt::format("--keep has {} rows, but -n allows only {} in all",
                                 options.keep.size(), *options.rows));
  try {
    return session.cover(options);
  } catch (const std::invalid_argument&) {
    for (std::size_t place = 0; place < lines.size(); ++place) {
      const auto reasons = reasons_against(session, options.keep[place], options.assumptions);
      if (reasons.empty()) continue;
      throw FileError(fmt::format("{}:{}: this row is no solution, since these conflict: {}",
                                  display_name(path), lines[place], fmt::join(reasons, "; ")));
    }
    throw;
  }
}

}  // namespace quadrat::internal
