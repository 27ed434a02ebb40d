#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "command_line.hpp"
#include "formats/words.hpp"
#include "json.hpp"
#include "value_text.hpp"

namespace quadrat::internal {

/// Solutions in the form that the command line asks for, piece by piece. Programs are written
/// against it: add to it, but do not change it.
class SampleText {
 public:
  SampleText(const Arguments& arguments, const Formula& formula);

  /// The first solution comes with what opens the text.
  void append(std::string& text, std::span<const int> sample);
  /// The same for one that has a value, which is a comment before it or a last column. JSON has it
  /// among its further members.
  void append_with(std::string& text, std::span<const int> sample, std::string_view heading,
                   std::string_view value);
  /// What is left to write, with these further members if it is JSON.
  std::string ending(const Json& members) const;

  /// Whether it is a table with numbers of more digits than a spreadsheet keeps.
  bool is_too_wide_for_spreadsheets() const;

 private:
  enum class Form {
    numbers,
    names,
    bits_csv,
    bits_json,
    words_smt,
    words_csv,
    words_json,
    values,
    values_json
  };

  bool is_json() const {
    return form_ == Form::bits_json || form_ == Form::words_json || form_ == Form::values_json;
  }

  Form form_ = Form::numbers;
  bool is_hex_;
  bool is_csv_;
  std::string opening_;
  /// The name for each place in a sample, or else the words that a sample has.
  std::vector<std::string> names_;
  std::vector<Field> fields_;
  std::optional<ValueText> values_;
  bool is_first_ = true;
};

}  // namespace quadrat::internal
