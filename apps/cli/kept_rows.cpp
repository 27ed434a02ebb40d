#include "kept_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <utility>

#include "formats/formula_data.hpp"
#include "formats/printable.hpp"
#include "formats/samples/sample_reader.hpp"

namespace quadrat::internal {
namespace {

/// The cover begins with the other rows, in their order.
std::vector<std::size_t> places_left_out(const std::vector<std::vector<int>>& cover,
                                         const std::vector<std::vector<int>>& rows) {
  const auto order = [](int literal) { return std::pair(std::abs(literal), literal); };
  std::vector<std::size_t> left_out;
  auto next = cover.begin();
  for (std::size_t place = 0; place < rows.size(); ++place) {
    if (next != cover.end() && std::ranges::includes(*next, rows[place], {}, order, order)) {
      ++next;
    } else {
      left_out.push_back(place);
    }
  }
  return left_out;
}

}  // namespace

std::string conflict_of_row(Session& session, std::vector<int> row,
                            const std::vector<int>& assumptions) {
  row.insert(row.end(), assumptions.begin(), assumptions.end());
  std::vector<std::string> reasons;
  for (const Cause& cause : session.explain({row}))
    reasons.push_back(cause.line > 0 ? fmt::format("{} (line {})", cause.text, cause.line)
                                     : cause.text);
  return fmt::to_string(fmt::join(reasons, "; "));
}

std::vector<std::vector<int>> cover_with_kept_rows(Session& session, const Arguments& arguments,
                                                   Console& console, CoverOptions options) {
  if (!arguments.rows_to_keep) return session.cover(options);
  const std::string& path = *arguments.rows_to_keep;
  std::error_code ignored;
  if (path.ends_with(".csv") && arguments.format != TextFormat::csv &&
      std::filesystem::equivalent(path, arguments.output.value_or(""), ignored)) {
    throw UsageError(fmt::format(
        "the table {} would be replaced by another format; add --format csv", display_name(path)));
  }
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
    // Each conflict takes a search.
    constexpr std::size_t most_explained = 20;
    std::size_t explained = 0;
    for (const std::size_t place : places_left_out(cover, options.keep)) {
      const std::string reason =
          explained++ < most_explained
              ? "these conflict: " +
                    conflict_of_row(session, options.keep[place], options.assumptions)
              : "it is no solution";
      console.pass_on(fmt::format("{}:{}: warning: this row is left out, since {}",
                                  display_name(path), lines[place], reason));
    }
    return cover;
  } catch (const std::invalid_argument&) {
    for (std::size_t place = 0; place < lines.size(); ++place) {
      const std::string reasons =
          conflict_of_row(session, options.keep[place], options.assumptions);
      if (reasons.empty()) continue;
      throw FileError(
          fmt::format("{}:{}: this row is no solution, since these conflict: {} (--drop-stale "
                      "leaves such rows out)",
                      display_name(path), lines[place], reasons));
    }
    throw;
  }
}

}  // namespace quadrat::internal
