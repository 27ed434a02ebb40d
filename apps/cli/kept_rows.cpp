#include "kept_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <utility>

#include "formats/formula_data.hpp"
#include "formats/printable.hpp"
#include "formats/samples/sample_reader.hpp"

namespace quadrat::internal {
namespace {

/// There are none if the row is a solution.
std::vector<std::string> reasons_against(Session& session, std::vector<int> row,
                                         const std::vector<int>& assumptions) {
  row.insert(row.end(), assumptions.begin(), assumptions.end());
  std::vector<std::string> reasons;
  for (const Cause& cause : session.explain({row}))
    reasons.push_back(cause.line > 0 ? fmt::format("{} (line {})", cause.text, cause.line)
                                     : cause.text);
  return reasons;
}

/// The cover begins with the other rows, in their order.
std::vector<std::size_t> lines_left_out(const std::vector<std::vector<int>>& cover,
                                        const std::vector<std::vector<int>>& rows,
                                        const std::vector<std::size_t>& lines) {
  const auto order = [](int literal) { return std::pair(std::abs(literal), literal); };
  std::vector<std::size_t> left_out;
  auto next = cover.begin();
  for (std::size_t place = 0; place < rows.size(); ++place) {
    if (next != cover.end() && std::ranges::includes(*next, rows[place], {}, order, order)) {
      ++next;
    } else {
      left_out.push_back(lines[place]);
    }
  }
  return left_out;
}

}  // namespace

std::vector<std::vector<int>> cover_with_kept_rows(Session& session, const Arguments& arguments,
                                                   Console& console, CoverOptions options) {
  if (!arguments.rows_to_keep) return session.cover(options);
  const std::string& path = *arguments.rows_to_keep;
  const Formula& formula = FormulaAccess::contents(session.formula());
  std::vector<std::size_t> lines;
  const auto note = [&](std::size_t line, std::span<const int> row) {
    lines.push_back(line);
    std::erase_if(options.keep.emplace_back(row.begin(), row.end()),
                  [&](int literal) { return !formula.is_projected(std::abs(literal) - 1); });
  };
  options.drop_stale = arguments.drop_stale;
  const Mismatch allowed = options.drop_stale ? Mismatch::gaps_and_columns : Mismatch::gaps;
  for (const std::string& warning : read_samples(open_file(path), formula, note, allowed))
    console.pass_on(warning);
  if (options.keep.size() > options.rows.value_or(SIZE_MAX))
    throw UsageError(fmt::format("--keep has {} rows, but -n allows only {} in all",
                                 options.keep.size(), *options.rows));
  try {
    std::vector<std::vector<int>> cover = session.cover(options);
    if (const auto left_out = lines_left_out(cover, options.keep, lines); !left_out.empty()) {
      console.pass_on(
          fmt::format("{}: warning: the rows on these lines are no solutions, and are left out: {}",
                      display_name(path), fmt::join(left_out, ", ")));
    }
    return cover;
  } catch (const std::invalid_argument&) {
    for (std::size_t place = 0; place < lines.size(); ++place) {
      const auto reasons = reasons_against(session, options.keep[place], options.assumptions);
      if (reasons.empty()) continue;
      throw FileError(
          fmt::format("{}:{}: this row is no solution, since these conflict: {} (--drop-stale "
                      "leaves such rows out)",
                      display_name(path), lines[place], fmt::join(reasons, "; ")));
    }
    throw;
  }
}

}  // namespace quadrat::internal
