#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/names.hpp"

namespace quadrat::internal {

/// A name as a cell of CSV that a spreadsheet keeps as text.
std::string text_cell(std::string_view name);
/// The same, but a whole number that a spreadsheet would give back as it is stays a number.
std::string value_cell(std::string_view name);

/// Reads samples from CSV, as Quadrat writes it or as a spreadsheet has saved it again. Each column
/// is headed by a variable's name or number. Its functions throw std::invalid_argument.
class SampleTable {
 public:
  /// There is one if `header` is a header. Some could also be a sample, and then `next` decides,
  /// which is the next line that is not blank.
  static std::optional<SampleTable> headed_by(std::string_view header, std::string_view next,
                                              const Formula& formula, const NameIndex& names);

  std::vector<Lit> read_row(std::string_view line);

  /// Those that name no variable. `read_row` skips their columns.
  const std::vector<std::string>& unknown_headings() const { return unknown_; }
  bool has_known_heading() const { return known_ > 0; }
  /// About the rows so far.
  std::vector<std::string> warnings() const;

 private:
  SampleTable(std::string_view header, char separator, const Formula& formula,
              const NameIndex& names);

  bool is_row(std::string_view line) const;
  /// Whether a column is a bit-vector or a discrete variable, and so its heading is no literal.
  bool has_word() const;
  void read_cell(std::vector<Lit>& literals, const Word& column, const std::string& cell);
  std::string watch_for_rounding(std::string_view written, const Word& column);

  const NameIndex* names_;
  char separator_;
  /// A column has no word if its heading is unknown, or is missing as for the index of pandas.
  std::vector<std::optional<Word>> columns_;
  std::size_t known_ = 0;
  std::vector<std::string> unknown_;
  std::vector<std::size_t> unknown_places_;
  bool has_long_number_ = false;
  bool has_unrounded_number_ = false;
};

}  // namespace quadrat::internal
