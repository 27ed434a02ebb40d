#include "formats/sample_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "formats/printable.hpp"
#include "formats/quoting.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

// With fewer columns, a header of bare numbers could be a sample in one of the other forms.
constexpr std::size_t least_bare_numbers = 3;

/// Whether a spreadsheet could take it for a formula, a number, a date or a truth value.
bool needs_apostrophe(std::string_view name) {
  Tokens words(name);
  return words.peek().find_first_of("=+-@'.(0123456789") == 0 ||
         ((words.skip("true") || words.skip("false")) && words.peek().empty());
}

std::string header_cell(Var var, const NameIndex& names, std::size_t columns) {
  const std::string_view name = names.name(var);
  if (name.empty()) {
    return fmt::format("{0}{1}{0}", columns < least_bare_numbers ? "\"" : "", var + 1);
  }
  const std::string cell = fmt::format("{}{}", needs_apostrophe(name) ? "'" : "", name);
  const bool is_plain = trimmed(cell) == cell && cell.find_first_of("\",;[{") == std::string::npos;
  return is_plain ? cell : in_quotes(cell);
}

}  // namespace

std::string table_header(std::span<const Var> columns, const NameIndex& names) {
  std::string text;
  for (const Var var : columns) text += header_cell(var, names, columns.size()) + ',';
  if (!columns.empty()) text.pop_back();
  return text + '\n';
}

void append_table_row(std::string& text, std::span<const int> sample) {
  for (const int literal : sample) text += literal > 0 ? "1," : "0,";
  if (!sample.empty()) text.pop_back();
  text += '\n';
}

std::optional<std::vector<Var>> read_table_header(std::string_view line, const NameIndex& names,
                                                  Var variable_count) {
  const std::vector<std::string_view> cells = split(line, ",");
  if (cells.size() < least_bare_numbers && std::ranges::all_of(cells, is_digits)) return {};
  std::vector<Var> columns;
  for (const std::string_view cell : cells) {
    const std::string text = unquoted(cell).value_or(std::string(cell));
    if (is_digits(text)) {
      const std::int64_t number = *parse_integer(text);
      if (number < 1 || number > variable_count) return std::nullopt;
      columns.push_back(static_cast<Var>(number - 1));
    } else if (const auto lit =
                   names.find(in_quotes(text.substr(text.starts_with('\'') ? 1 : 0)))) {
      columns.push_back(lit->var());
    } else {
      return std::nullopt;
    }
  }
  return columns;
}

std::vector<Lit> read_table_row(std::string_view line, std::span<const Var> columns) {
  const std::vector<std::string_view> cells = split(line, ",");
  if (cells.size() != columns.size()) {
    throw std::invalid_argument(
        fmt::format("the row has {} cells, but the header has {}", cells.size(), columns.size()));
  }
  std::vector<Lit> literals;
  for (const std::string_view cell : cells) {
    const std::string value = unquoted(cell).value_or(std::string(cell));
    if (value != "0" && value != "1") {
      throw std::invalid_argument(fmt::format("expected 1 or 0, but found {}", quote(cell)));
    }
    literals.push_back(Lit::of(columns[literals.size()], value == "1"));
  }
  return literals;
}

}  // namespace quadrat::internal
