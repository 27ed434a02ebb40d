#include "formats/samples/sample_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>

#include "formats/networks/discrete_values.hpp"
#include "formats/printable.hpp"
#include "formats/quoting.hpp"
#include "formats/rational_text.hpp"
#include "formats/tokens.hpp"
#include "formats/words.hpp"

namespace quadrat::internal {
namespace {

constexpr std::size_t spreadsheet_digits = 15;

std::vector<std::string> cells_of(std::string_view line, char separator) {
  std::vector<std::string> cells;
  for (const std::string_view cell : split(line, {&separator, 1})) {
    cells.push_back(without_quotes(cell));
  }
  return cells;
}

/// Reads a cell such as 1.0, 1,0 or 1.2E+01, if that is a natural number.
std::optional<mpz_class> decimal_in(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  const auto number = cell.find('/') == std::string::npos ? parse_rational(cell) : std::nullopt;
  return number && is_natural(*number) ? std::optional(number->get_num()) : std::nullopt;
}

/// Turns such a cell into digits, unless it may have lost some or may mean thousands.
std::string plain_cell(std::string_view cell, const Word& column) {
  std::string text(Tokens(cell).rest());
  const bool may_mean_thousands =
      column.width > 1 && (text.ends_with(".000") || text.ends_with(",000"));
  const auto number = is_digits(text) || may_mean_thousands ? std::nullopt : decimal_in(text);
  if (!number) return text;
  const std::size_t written = std::ranges::count_if(text.substr(0, text.find_first_of("eE")),
                                                    [](char c) { return c >= '0' && c <= '9'; });
  return number->get_str().size() <= std::min(written, spreadsheet_digits) ? number->get_str()
                                                                           : text;
}

std::optional<Lit> indicator_in(std::string_view cell, const DiscreteVariable& variable,
                                const Word& column) {
  std::optional<Lit> found;
  if (cell.starts_with('\'')) found = indicator_of(variable, clean_name(cell.substr(1)));
  if (!found) found = indicator_of(variable, clean_name(cell));
  return found ? found : indicator_of(variable, clean_name(plain_cell(cell, column)));
}

}  // namespace

std::string text_cell(std::string_view name) {
  // A spreadsheet would take these for a formula, a number, a date or a truth value.
  Tokens words(name);
  const bool needs_apostrophe =
      words.peek().find_first_of("=+-@'.(0123456789") == 0 ||
      ((words.skip("true") || words.skip("false")) && words.peek().empty());
  const std::string cell = fmt::format("{}{}", needs_apostrophe ? "'" : "", name);
  const bool is_plain =
      Tokens(cell).rest() == cell && cell.find_first_of("\",;[{") == std::string::npos;
  return is_plain ? cell : in_quotes(cell);
}

std::string value_cell(std::string_view name) {
  // A spreadsheet shows longer ones with an exponent.
  constexpr std::size_t most_digits = 9;
  const bool is_safe =
      is_digits(name) && name.size() <= most_digits && (name == "0" || !name.starts_with('0'));
  return is_safe ? std::string(name) : text_cell(name);
}

SampleTable::SampleTable(std::string_view header, char separator, const Formula& formula,
                         const NameIndex& names)
    : names_(&names), separator_(separator) {
  for (const std::string& cell : cells_of(header, separator)) {
    std::optional<Word>& column = columns_.emplace_back();
    const std::string name = cell.substr(cell.starts_with('\'') ? 1 : 0);
    if (!is_digits(cell) || !formula.discrete_variables.empty()) {
      column = names.find_word(name);
      if (!column) column = names.find_word(Tokens(name).rest());
    } else if (const auto number = *parse_integer(cell);
               number >= 1 && number <= formula.variable_count) {
      column = {"", static_cast<Var>(number - 1), 1, true};
    }
    known_ += column ? 1 : 0;
    if (column || cell.empty() || cell.starts_with("Unnamed: ")) continue;
    unknown_.push_back(name);
    unknown_places_.push_back(columns_.size() - 1);
  }
}

std::optional<SampleTable> SampleTable::headed_by(std::string_view header, std::string_view next,
                                                  const Formula& formula, const NameIndex& names) {
  const auto rank = [](const SampleTable& table) {
    return std::pair(table.known_, table.unknown_.size());
  };
  SampleTable best = std::ranges::max(
      {SampleTable(header, ',', formula, names), SampleTable(header, ';', formula, names),
       SampleTable(header, '\t', formula, names)},
      {}, rank);

  if (best.unknown_.empty()) {
    // "1,2" could be a numbered sample, and one cell or cells between tabs could be literals.
    const bool is_numbered = best.separator_ == ',' && best.columns_.size() == 2 &&
                             std::ranges::all_of(split(header, ","), is_digits);
    const bool could_be_sample =
        !best.has_word() && (is_numbered || best.known_ < 2 || best.separator_ == '\t');
    return could_be_sample && !best.is_row(next) ? std::nullopt : std::optional(std::move(best));
  }
  // A line of literals for several variables never looks like a row, so this is a header.
  if (formula.projected_count() < 2 || best.columns_.size() < 2 || !best.is_row(next)) return {};
  return best;
}

std::vector<std::string> SampleTable::warnings() const {
  std::vector<std::string> found;
  if (!unknown_.empty()) {
    std::vector<std::string> headings(unknown_.size());
    std::ranges::transform(unknown_, headings.begin(),
                           [](const std::string& each) { return quote_name(clean_name(each)); });
    found.push_back(fmt::format("these columns name no variable, and are left out: {}",
                                fmt::join(headings, ", ")));
  }
  if (has_long_number_ && !has_unrounded_number_) {
    found.emplace_back(
        "all numbers of over 15 digits end in zeros, as if a spreadsheet had rounded them; if so, "
        "write the table again with --hex");
  }
  return found;
}

bool SampleTable::is_row(std::string_view line) const {
  const std::vector<std::string> cells = cells_of(line, separator_);
  const auto fits = [&](std::size_t place, const Word& word) {
    if (place >= cells.size()) return false;
    const DiscreteVariable* const variable = names_->as_discrete(word);
    return variable != nullptr ? indicator_in(cells[place], *variable, word).has_value()
                               : parse_value(word, plain_cell(cells[place], word)).has_value();
  };
  std::size_t values = 0;
  std::size_t bits = 0;
  for (std::size_t place = 0; place < columns_.size(); ++place) {
    const std::optional<Word>& column = columns_[place];
    values += column && fits(place, *column) ? 1 : 0;
    bits += !column && fits(place, {"", 0, 1, true}) ? 1 : 0;
  }
  // Where the known columns alone could be part of a line of literals, the others must be bits.
  const bool is_clear = has_word() || (known_ > 0 && separator_ != '\t');
  return known_ + unknown_.size() > 0 && values == known_ && (is_clear || bits >= unknown_.size());
}

bool SampleTable::has_word() const {
  return std::ranges::any_of(columns_, [&](const std::optional<Word>& column) {
    return column && (column->width > 1 || names_->as_discrete(*column) != nullptr);
  });
}

void SampleTable::read_cell(std::vector<Lit>& literals, const Word& column,
                            const std::string& cell) {
  const DiscreteVariable* const variable = names_->as_discrete(column);
  if (variable == nullptr) return append_value(literals, column, watch_for_rounding(cell, column));
  const std::optional<Lit> indicator = indicator_in(cell, *variable, column);
  if (!indicator) throw std::invalid_argument(unknown_value_text(*variable, clean_name(cell)));
  literals.push_back(*indicator);
}

std::vector<Lit> SampleTable::read_row(std::string_view line) {
  const std::vector<std::string> cells = cells_of(line, separator_);
  std::vector<Lit> literals;
  for (std::size_t place = 0; place < std::max(cells.size(), columns_.size()); ++place) {
    if (std::ranges::binary_search(unknown_places_, place)) continue;
    const bool has_heading = place < columns_.size() && columns_[place];
    if (has_heading && place < cells.size()) {
      read_cell(literals, *columns_[place], cells[place]);
    } else if (has_heading ||
               (place < cells.size() && !cells[place].empty() && !literals.empty())) {
      throw std::invalid_argument(
          fmt::format("the row has {} cells, but the header has {}; cell {} has no {}",
                      cells.size(), columns_.size(), place + 1, has_heading ? "value" : "heading"));
    }
  }
  return literals;
}

std::string SampleTable::watch_for_rounding(std::string_view written, const Word& column) {
  std::string cell = plain_cell(written, column);
  const bool is_long = cell.size() > spreadsheet_digits;
  const bool ends_in_zeros = cell.find_last_not_of('0') < spreadsheet_digits;
  has_long_number_ |= is_long && is_digits(cell);
  has_unrounded_number_ |= is_long && !ends_in_zeros;
  // Rounding up can also make a number too large for its word.
  const bool is_rounded =
      is_digits(cell)
          ? is_long && ends_in_zeros && !parse_value(column, cell)
          : (is_long || cell.find_first_of("eE") != std::string::npos) && decimal_in(cell);
  if (is_rounded) {
    throw std::invalid_argument(
        fmt::format("{} has been rounded, as a spreadsheet does to long numbers; write the table "
                    "again with --hex",
                    quote(cell)));
  }
  return cell;
}

}  // namespace quadrat::internal
