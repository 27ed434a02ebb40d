#include "kept_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <exception>
#include <filesystem>
#include <string>

#include "formats/formula_data.hpp"
#include "formats/printable.hpp"
#include "formats/samples/sample_reader.hpp"

namespace quadrat::internal {
namespace {

/// Ends the session's call, so that it can be asked for the conflict.
struct StaleRow : std::exception {};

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
  const Mismatch allowed = arguments.drop_stale ? Mismatch::gaps_and_columns : Mismatch::gaps;
  for (const std::string& warning : read_samples(open_file(path), formula, note, allowed))
    console.pass_on(warning);
  if (options.keep.size() > options.rows.value_or(SIZE_MAX))
    throw UsageError(fmt::format("--keep has {} rows, but -n allows only {} in all",
                                 options.keep.size(), *options.rows));

  const auto conflict_at = [&](std::size_t place) {
    return conflict_of_row(session, options.keep[place], options.assumptions);
  };
  std::vector<std::size_t> stale;
  options.on_stale_row = [&](std::size_t place) {
    stale.push_back(place);
    if (!arguments.drop_stale) throw StaleRow();
  };
  std::vector<std::vector<int>> cover;
  try {
    cover = session.cover(options);
  } catch (const StaleRow&) {
    throw FileError(
        fmt::format("{}:{}: this row is no solution, since these conflict: {} (--drop-stale leaves "
                    "such rows out)",
                    display_name(path), lines[stale.front()], conflict_at(stale.front())));
  }

  // Each conflict takes a search.
  constexpr std::size_t most_explained = 20;
  for (std::size_t i = 0; i < stale.size(); ++i) {
    console.pass_on(fmt::format(
        "{}:{}: warning: this row is left out, since {}", display_name(path), lines[stale[i]],
        i < most_explained ? "these conflict: " + conflict_at(stale[i]) : "it is no solution"));
  }
  const bool has_gaps = std::ranges::any_of(options.keep, [&](const std::vector<int>& row) {
    return row.size() < formula.projected_count();
  });
  console.explain(fmt::format("Rows kept: {}{}. Left out: {}. New: {}.",
                              lines.size() - stale.size(),
                              has_gaps ? ", with values for the variables that they lacked" : "",
                              stale.size(), cover.size() + stale.size() - lines.size()));
  return cover;
}

}  // namespace quadrat::internal
