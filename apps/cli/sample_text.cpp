#include "sample_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <limits>
#include <utility>

#include "formats/dimacs/dimacs_writer.hpp"
#include "formats/formula_data.hpp"
#include "formats/samples/sample_table.hpp"
#include "formats/smt/smt_tokens.hpp"

namespace quadrat::internal {
namespace {

std::string smt_value(const Word& word, const mpz_class& value) {
  if (word.is_boolean) return value != 0 ? "true" : "false";
  if (word.width % 4 == 0) return fmt::format("#x{:0>{}}", value.get_str(16), word.width / 4);
  return fmt::format("#b{:0>{}}", value.get_str(2), word.width);
}

/// A word that a double cannot hold is a string, so that no parser rounds it.
Json json_value(const Word& word, const mpz_class& value) {
  if (word.is_boolean) return value != 0;
  return word.width > std::numeric_limits<double>::digits ? Json(value.get_str())
                                                          : Json(value.get_ui());
}

std::string csv_header(std::span<const Field> fields) {
  std::vector<std::string> cells(fields.size());
  std::ranges::transform(fields, cells.begin(),
                         [](auto& field) { return text_cell(field.word.name); });
  return fmt::format("{}\n", fmt::join(cells, ","));
}

std::string csv_header(std::span<const Var> columns, const NameIndex& index) {
  // Without quotes, a header of one or two numbers could be a sample in another form.
  const std::string_view mark = columns.size() < 3 ? "\"" : "";
  std::vector<std::string> cells(columns.size());
  std::ranges::transform(columns, cells.begin(), [&](Var var) {
    return index.name(var).empty() ? fmt::format("{0}{1}{0}", mark, var + 1)
                                   : text_cell(index.name(var));
  });
  return fmt::format("{}\n", fmt::join(cells, ","));
}

}  // namespace

SampleText::SampleText(const Arguments& arguments, const Formula& formula)
    : is_hex_(arguments.hex), is_csv_(arguments.format == TextFormat::csv) {
  const bool has_words = formula.words && arguments.format != TextFormat::literals;
  const bool has_values =
      !formula.discrete_variables.empty() && arguments.format != TextFormat::literals;
  const bool has_names =
      arguments.names || (formula.is_known_by_names && arguments.format != TextFormat::literals);
  if (!arguments.json && !is_csv_ && !has_words && !has_values && !has_names) return;
  const std::vector<Var> columns =
      arguments.sampling.full ? formula.all_variables() : formula.projected_variables();
  if (has_words) fields_ = fields_of(formula, columns);
  const NameIndex index(formula);

  if (arguments.json) {
    form_ = has_words ? Form::words_json : Form::bits_json;
    if (has_values) {
      form_ = Form::values_json;
      values_.emplace(formula, index, columns, ValueText::Style::json);
    }
    Json members = Json::object();
    if (has_names) members["names"] = names_json(numbers_of(columns), formula);
    opening_ = json_before_list(std::move(members), "samples");
  } else if (has_values) {
    form_ = Form::values;
    values_.emplace(formula, index, columns,
                    is_csv_ ? ValueText::Style::csv : ValueText::Style::line);
    if (is_csv_) opening_ = values_->csv_header();
  } else if (is_csv_) {
    form_ = has_words ? Form::words_csv : Form::bits_csv;
    opening_ = has_words ? csv_header(fields_) : csv_header(columns, index);
  } else if (has_words) {
    form_ = Form::words_smt;
  } else {
    form_ = Form::names;
    for (const Var var : columns) names_.push_back(index.word(var));
  }
}

void SampleText::append(std::string& text, std::span<const int> sample) {
  const bool is_first = std::exchange(is_first_, false);
  if (is_first) text += opening_;
  std::vector<std::string> cells;
  switch (form_) {
    case Form::numbers:
      return append_literals(text, sample);
    case Form::names:
      for (std::size_t place = 0; place < sample.size(); ++place) {
        text.append(sample[place] < 0 ? "-" : "").append(names_[place]) += ' ';
      }
      text += "0\n";
      return;
    case Form::bits_csv:
      for (const int literal : sample) text += literal > 0 ? "1," : "0,";
      if (!sample.empty()) text.pop_back();
      text += '\n';
      return;
    case Form::bits_json:
      text.append(is_first ? "\n" : ",\n")
          .append(Json(Json::array_t(sample.begin(), sample.end())).dump());
      return;
    case Form::values:
      values_->append(text, sample);
      text += '\n';
      return;
    case Form::values_json:
      values_->append(text.append(is_first ? "\n{" : ",\n{"), sample);
      text += '}';
      return;
    case Form::words_smt:
      for (const auto& field : fields_) {
        cells.push_back(fmt::format("({} {})", written_symbol(field.word.name),
                                    smt_value(field.word, value_of(field, sample))));
      }
      text += fmt::format("({})\n", fmt::join(cells, " "));
      return;
    case Form::words_csv:
      for (const Field& field : fields_) {
        const mpz_class value = value_of(field, sample);
        cells.push_back(is_hex_ && !field.word.is_boolean ? smt_value(field.word, value)
                                                          : value.get_str());
      }
      text += fmt::format("{}\n", fmt::join(cells, ","));
      return;
    case Form::words_json:
      Json values = Json::object();
      for (const Field& field : fields_) {
        add_member(values, field.word.name, json_value(field.word, value_of(field, sample)));
      }
      text.append(is_first ? "\n" : ",\n").append(json_text(values));
  }
}

void SampleText::append_with(std::string& text, std::span<const int> sample,
                             std::string_view heading, std::string_view value) {
  const auto add_column = [&](std::string& line, std::string_view cell) {
    line.insert(line.size() - 1, fmt::format("{}{}", sample.empty() ? "" : ",", cell));
  };
  if (is_csv_ && is_first_) add_column(opening_, heading);
  if (!is_csv_ && !is_json())
    text += fmt::format("{} {} {}\n", form_ == Form::words_smt ? ";" : "c", heading, value);
  append(text, sample);
  if (is_csv_) add_column(text, value);
}

std::string SampleText::ending(const Json& members) const {
  return (is_first_ ? opening_ : "") + (is_json() ? json_after_list(members) : "");
}

bool SampleText::is_too_wide_for_spreadsheets() const {
  constexpr Var bits_in_15_digits = 49;
  const auto is_wide = [](const Field& field) { return field.word.width > bits_in_15_digits; };
  return form_ == Form::words_csv && !is_hex_ && std::ranges::any_of(fields_, is_wide);
}

}  // namespace quadrat::internal
