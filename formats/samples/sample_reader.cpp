#include "formats/samples/sample_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>
#include <istream>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"
#include "core/work.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/networks/discrete_values.hpp"
#include "formats/printable.hpp"
#include "formats/quoting.hpp"
#include "formats/samples/sample_table.hpp"
#include "formats/smt/smt_tokens.hpp"
#include "formats/tokens.hpp"
#include "formats/words.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {
namespace {

/// Feeds a parser a line at a time, and counts the lines.
class LineBuffer : public std::streambuf {
 public:
  LineBuffer(ByteSource& text, std::size_t& line) : text_(text), line_(line) {}

 private:
  int_type underflow() override {
    throw_if_cancelled();
    if (rest_.empty()) rest_ = text_.take();
    if (rest_.empty()) return traits_type::eof();
    if (piece_.empty() || piece_.ends_with('\n')) ++line_;
    piece_ = rest_.substr(0, std::min(rest_.find('\n'), rest_.size() - 1) + 1);
    rest_.remove_prefix(piece_.size());
    setg(piece_.data(), piece_.data(), piece_.data() + piece_.size());
    return traits_type::to_int_type(piece_.front());
  }

  ByteSource& text_;
  std::size_t& line_;
  std::string_view rest_;
  std::string piece_;
};

/// Its private functions throw std::invalid_argument, to which `read` adds the place.
class SampleReader {
 public:
  SampleReader(const Formula& formula, const SampleLineSink& sink, Mismatch allowed)
      : formula_(formula), names_(formula), sink_(sink), allowed_(allowed) {}

  std::vector<std::string> read(ByteSource& text) {
    try {
      opens_with(text.peek(), "{[") ? read_json(text) : read_lines(text);
    } catch (const std::invalid_argument& error) {
      text.verify();
      throw FileError(fmt::format("{}:{}: {}", text.name(), line_, error.what()));
    }
    if (!has_sample_) text.fail("the file holds no samples");
    std::vector<std::string> warnings = table_ ? table_->warnings() : std::vector<std::string>();
    for (std::string& warning : warnings)
      warning = fmt::format("{}: warning: {}", text.name(), warning);
    return warnings;
  }

 private:
  using Json = nlohmann::json;

  [[noreturn]] static void fail(const std::string& cause) { throw std::invalid_argument(cause); }

  bool has_discrete_variables() const { return !formula_.discrete_variables.empty(); }

  void read_lines(ByteSource& text) {
    read_text(text, unlimited, [&](std::string_view lines) {
      while (!lines.empty()) {
        ++line_;
        read_line(take_line(lines));
      }
    });
    if (!held_.empty()) read_held_line({});
    if (!smt_tokens_.empty()) fail("a '(' is never closed; is the file cut off?");
    if (!literals_.empty()) end_sample();
    if (!has_sample_ && table_) fail("no row follows what is taken as a table's header");
  }

  void read_line(std::string_view line) {
    if (line.starts_with(byte_order_mark)) line.remove_prefix(byte_order_mark.size());
    // A spreadsheet writes an empty row as its separators.
    if (Tokens(line).peek().empty() || line.find_first_not_of(",;\t \"") == std::string::npos)
      return;
    // Whether or not the first such line is a header, the others are samples.
    if (held_ == "1" && line == "1") return read_literals(line);
    if (!held_.empty()) read_held_line(line);
    if (table_) {
      literals_ = table_->read_row(line);
      end_sample();
    } else if (!smt_tokens_.empty() || (formula_.words && Tokens(line).peek().starts_with('('))) {
      SmtTokens tokens(line);
      for (auto token = tokens.next(); !token.empty(); token = tokens.next()) read_smt_token(token);
    } else if (has_sample_ || !literals_.empty()) {
      read_literals(line);
    } else {
      held_ = line;
      held_line_ = line_;
    }
  }

  void read_held_line(std::string_view next) {
    const std::string line = std::exchange(held_, {});
    std::swap(line_, held_line_);
    table_ = SampleTable::headed_by(line, next, formula_, names_);
    if (!table_) read_literals(line);
    if (table_ && !table_->unknown_headings().empty()) {
      // With no column left, all of the table would be lost.
      const bool may_drop = allowed_ != Mismatch::none && table_->has_known_heading();
      if (!may_drop || allowed_ == Mismatch::gaps) {
        fail(fmt::format(
            "in the header, {}{}", names_.fault_of(table_->unknown_headings().front()),
            may_drop ? " (--drop-stale leaves out such columns, and any rows that are no solutions)"
                     : ""));
      }
    }
    std::swap(line_, held_line_);
  }

  /// A sample is a solver's answer to get-value or get-model, on any number of lines.
  void read_smt_token(std::string_view token) {
    constexpr std::size_t longest_entry = 16;
    constexpr auto expected = "expected values as in ((x #x0a) (p true))";
    if (smt_depth_ == 1 && token == "model") return;
    if ((smt_depth_ == 0 && token != "(") || smt_tokens_.size() > longest_entry) fail(expected);
    smt_tokens_.emplace_back(token);
    if (token == "(") ++smt_depth_;
    if (token != ")" || --smt_depth_ > 1) return;

    // They are "((NAME VALUE)" or "((define-fun NAME () SORT VALUE)", or "()" at the end.
    const std::vector<std::string> words = std::exchange(smt_tokens_, {});
    if (smt_depth_ == 0) return words.size() == 2 ? end_sample() : fail(expected);
    const std::size_t value_size = words.end()[-2] == ")" ? 5 : 1;
    if (words.size() < 4 + value_size || words[1] != "(") fail(expected);
    const bool is_definition = words.size() > 4 + value_size;
    if (is_definition && words[2] != "define-fun") fail(expected);
    const std::span value = std::span(words).last(value_size + 1).first(value_size);
    add_value(symbol_name(words[is_definition ? 3 : 2]), fmt::to_string(fmt::join(value, " ")));
    smt_tokens_ = {"("};
  }

  void read_literals(std::string_view line) {
    Tokens tokens(line);
    const std::string_view first = tokens.peek();
    // Those names are written in quotes, so that they are not taken for the starts below.
    const std::optional<Lit> named = names_.find(first);
    const bool is_name = (named && names_.word(named->var()) == first) ||
                         (has_discrete_variables() && first.find('=') != std::string_view::npos);
    if (!is_name && (first[0] == 'c' || first[0] == 's' || first == "unsat")) return;
    // A solver's model may go on over several lines that begin with "v".
    const bool may_go_on = !is_name && first[0] == 'v';
    // Some samplers number their samples: "0,1 -2 3".
    const std::size_t comma = first.find(',');
    const bool is_numbered = comma != std::string_view::npos && is_digits(first.substr(0, comma));
    if (may_go_on || is_numbered) tokens.skip_characters(is_numbered ? comma + 1 : 1);
    if (line.find('"') != std::string_view::npos) {
      for (const std::string_view word : split(tokens.rest(), " \t")) {
        if (!word.empty()) read_word(word);
      }
    } else {
      for (auto word = tokens.next(); !word.empty(); word = tokens.next()) read_word(word);
    }
    if (!may_go_on && !literals_.empty()) end_sample();
  }

  void read_word(std::string_view word) {
    constexpr std::int64_t max_repeats = 1'000'000;
    // "0:3" ends a sample that was drawn three times.
    const bool is_repeated = word.starts_with("0:");
    const auto number = parse_integer(word.substr(is_repeated ? 2 : 0));
    if (!number && !formula_.names.empty()) return literals_.push_back(names_.literal(word));
    if (!number || (is_repeated && (*number < 1 || *number > max_repeats))) {
      fail(fmt::format("expected a literal, but found {}", quote(word)));
    }
    if (is_repeated || *number == 0) return end_sample(is_repeated ? *number : 1);
    if (std::abs(*number) > formula_.variable_count) {
      fail(fmt::format("{} is beyond the formula's {} variables", quote(word),
                       formula_.variable_count));
    }
    if (literals_.size() > max_line_bytes / 8) fail("the sample is too long");
    literals_.push_back(Lit::from_dimacs(*number));
  }

  void read_json(ByteSource& text) {
    LineBuffer buffer(text, line_);
    std::istream stream(&buffer);
    try {
      std::ignore = Json::parse(stream, std::bind_front(&SampleReader::read_json_event, this));
    } catch (const Json::exception&) {
      fail("the JSON is faulty or cut off");
    }
  }

  /// The samples are the whole text, or its member "samples". Returns whether the parser is to keep
  /// what it has read, which it needs only until that ends.
  bool read_json_event(int depth, Json::parse_event_t event, const Json& parsed) {
    using enum Json::parse_event_t;
    constexpr int max_depth = 1000;
    if (depth > max_depth) fail("the JSON is nested too deeply");
    if (event == key) json_key_ = parsed.get<std::string>();
    if (event == key && depth == 1) sample_depth_ = json_key_ == "samples" ? 2 : 0;
    const bool opens = event == array_start || event == object_start;
    if (event == key || sample_depth_ == 0 || depth < sample_depth_) return opens || event == key;

    const bool takes_objects = formula_.words || has_discrete_variables();
    if (depth == sample_depth_ && (event == array_start || (opens && takes_objects))) {
      is_object_ = event == object_start;
    } else if (depth == sample_depth_ && !opens && event != value) {
      end_sample();
    } else if (depth > sample_depth_ && event == value && is_object_) {
      add_value(json_key_, parsed.is_string() ? parsed.get<std::string>() : parsed.dump());
    } else if (depth > sample_depth_ && parsed.is_number_integer() && parsed != 0) {
      read_word(parsed.is_number_unsigned() ? std::to_string(parsed.get<std::uint64_t>())
                                            : std::to_string(parsed.get<std::int64_t>()));
    } else {
      fail("expected a list of samples, each a list of literals");
    }
    return opens;
  }

  void add_value(std::string_view name, std::string_view value) {
    const std::optional<Word> word = names_.find_word(name);
    if (!word) fail(names_.fault_of(name));
    const DiscreteVariable* const variable = names_.as_discrete(*word);
    if (variable == nullptr) return append_value(literals_, *word, value);
    const std::optional<Lit> indicator = indicator_of(*variable, clean_name(value));
    if (!indicator) fail(unknown_value_text(*variable, clean_name(value)));
    literals_.push_back(*indicator);
  }

  void end_sample(std::int64_t repeats = 1) {
    if (!normalise(literals_)) fail("the sample gives a variable both values");
    rule_out_other_values(formula_, literals_);
    if (const auto var = formula_.first_projected_without_value(literals_);
        var && allowed_ == Mismatch::none) {
      const DiscreteVariable* const owner = owner_of(formula_, *var);
      fail(
          fmt::format("the sample gives variable {} no value; if the samples are projected on "
                      "fewer variables, name those with --project, and if the variable is newer "
                      "than they are, `quadrat cover --keep` completes them",
                      owner != nullptr ? quote_name(owner->name) : names_.word(*var)));
    }
    std::vector<int> numbers(literals_.size());
    std::ranges::transform(literals_, numbers.begin(), &Lit::dimacs);
    for (; repeats > 0; --repeats) sink_(line_, numbers);
    literals_.clear();
    has_sample_ = true;
  }

  const Formula& formula_;
  NameIndex names_;
  const SampleLineSink& sink_;
  Mismatch allowed_;
  std::size_t line_ = 0;
  std::vector<Lit> literals_;
  bool has_sample_ = false;

  /// A line that may be a table's header waits here for the next one.
  std::string held_;
  std::size_t held_line_ = 0;
  std::optional<SampleTable> table_;

  /// The bracket that opened the sample, and the tokens since its last value.
  std::vector<std::string> smt_tokens_;
  std::size_t smt_depth_ = 0;

  /// The depth at which samples open, or 0 within other members than "samples".
  int sample_depth_ = 1;
  bool is_object_ = false;
  std::string json_key_;
};

}  // namespace

std::vector<std::string> read_samples(std::unique_ptr<ByteSource> source, const Formula& formula,
                                      const SampleLineSink& sink, Mismatch allowed) {
  return SampleReader(formula, sink, allowed).read(*decoded(std::move(source)));
}

}  // namespace quadrat::internal
