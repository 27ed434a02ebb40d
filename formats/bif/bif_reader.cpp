#include "formats/bif/bif_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "formats/bif/bif_table.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/names.hpp"
#include "formats/networks/discrete_values.hpp"
#include "formats/printable.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

class BifReader {
 public:
  BifReader(ByteSource& source, Weighting weighting)
      : text_(source, NetworkText::Syntax::bif), network_(text_, weighting) {}

  FormulaFile read() && {
    bool is_first = true;
    for (auto word = text_.next_keyword(); !word.empty(); word = text_.next_keyword()) {
      if (is_keyword(word, "network")) {
        if (!is_first) text_.fail_at(word, "a second network begins here; a file holds only one");
        read_heading();
      } else if (is_keyword(word, "variable")) {
        read_variable(word);
      } else if (is_keyword(word, "probability")) {
        read_probability(word);
      } else if (word != ";") {
        text_.fail_expecting("'variable' or 'probability'");
      }
      is_first = false;
    }
    if (values_.empty()) text_.fail_expecting("'variable'");
    network_.require_bayesian_network();
    return std::move(network_).finish();
  }

 private:
  void expect(std::string_view mark) {
    if (text_.next() != mark) text_.fail_expecting(quote(mark));
  }

  /// The last word without its quotes, which must be a name.
  std::string_view last_name(std::string_view what) const {
    const std::string_view word = text_.last();
    if (word.size() > 1 && word[0] == '"') return word.substr(1, word.size() - 2);
    if (word.empty() || (word.size() == 1 && word.find_first_of("{}();|\"") == 0))
      text_.fail_expecting(what);
    return word;
  }

  /// Steps over properties. It is empty at the end of the block.
  std::string_view next_statement(bool is_in_table = false) {
    while (true) {
      const std::string_view word = text_.next_keyword();
      if (word.empty()) text_.fail_expecting("'}'");
      if (word == "}") return {};
      if (is_keyword(word, "property")) {
        skip_property(word, is_in_table);
      } else if (word != ";") {
        return word;
      }
    }
  }

  void skip_property(std::string_view where, bool is_in_table) {
    std::string_view property = text_.up_to_semicolon();
    const std::string_view opening = Tokens(take_line(property)).next();
    // Without its semicolon it would swallow a row, for which the default would then stand in.
    if (is_in_table && property.find('"') == std::string_view::npos &&
        property.find_first_not_of(" \t\r\n") != std::string_view::npos) {
      text_.fail_at(where, "no ';' ends this property on its line");
    }
    const bool is_evidence = opening == "observed" || opening == "\"observed";
    if (is_evidence && !std::exchange(has_warned_of_evidence_, true)) {
      network_.warn(where, "'observed' properties are ignored; give the evidence as assumptions");
    }
  }

  void read_heading() {
    while (text_.next() != "{") last_name("'{'");
    if (!next_statement().empty()) text_.fail_expecting("'property' or '}'");
  }

  void read_variable(std::string_view where) {
    text_.next();
    std::string name = clean_name(last_name("the variable's name"));
    expect("{");
    if (!is_keyword(next_statement(), "type")) text_.fail_expecting("'type'");
    network_.add_variable(where, std::move(name), read_type(text_.last()));
    if (!next_statement().empty()) text_.fail_expecting("'property' or '}'");
  }

  std::vector<std::string> read_type(std::string_view where) {
    std::string type;
    while (text_.next() != "{") type += last_name("the values, as in 'discrete [2] {yes, no}'");
    std::vector<std::string> values;
    auto& places = values_.emplace_back();
    while (text_.next() != "}") {
      const std::string_view value = last_name("a value or '}'");
      places.emplace(value, values.size());
      values.push_back(clean_name(value));
      // The variable is then refused.
      if (values.size() > max_value_count) return values;
    }
    const std::size_t bracket = std::min(type.find('['), type.size());
    if (!is_keyword(type.substr(0, bracket), "discrete"))
      text_.fail_at(where, fmt::format("expected the type 'discrete', but found {}", quote(type)));
    if (bracket < type.size() && type.substr(bracket) != fmt::format("[{}]", values.size())) {
      text_.fail_at(where, fmt::format("the type is {}, but {} values are listed", quote(type),
                                       values.size()));
    }
    return values;
  }

  std::uint32_t last_variable(std::string_view what) const {
    const std::string name = clean_name(last_name(what));
    if (const auto place = network_.find(name)) return *place;
    text_.fail_at(text_.last(),
                  fmt::format("no variable {} has been declared so far", quote_name(name)));
  }

  /// The file has the child first, and the scope has it last.
  NetworkBuilder::Scope read_scope() {
    expect("(");
    text_.next();
    const std::uint32_t child = last_variable("a variable");
    NetworkBuilder::Scope scope;
    if (text_.next() == "|") text_.next();
    for (; text_.last() != ")"; text_.next()) scope.push_back(last_variable("a parent or ')'"));
    scope.push_back(child);
    return scope;
  }

  void read_probability(std::string_view where) {
    BifTable table(text_, network_, where, read_scope());
    expect("{");
    for (auto word = next_statement(true); !word.empty(); word = next_statement(true)) {
      if (word == "(") {
        table.read_row(word, read_row_index(table.scope()));
      } else if (is_keyword(word, "table")) {
        table.read_all_rows(word);
      } else if (is_keyword(word, "default")) {
        table.read_default(word);
      } else {
        text_.fail_expecting("a row's '(', 'table', 'default' or '}'");
      }
    }
    std::move(table).add_to_network();
  }

  std::size_t read_row_index(const NetworkBuilder::Scope& scope) {
    std::size_t row = 0;
    for (const std::uint32_t place : std::span(scope).first(scope.size() - 1)) {
      const DiscreteVariable& parent = network_.variable(place);
      if (text_.next() == ")") text_.fail_expecting("a value of " + quote_name(parent.name));
      const std::string_view value = last_name("a parent's value");
      const auto found = values_[place].find(value);
      if (found == values_[place].end())
        text_.fail_at(text_.last(), unknown_value_text(parent, clean_name(value)));
      row = row * parent.size() + found->second;
    }
    if (text_.next() != ")") text_.fail_expecting("')' after a value for each parent");
    return row;
  }

  NetworkText text_;
  NetworkBuilder network_;
  /// For each variable, the places of its values, by their names as the file spells them.
  std::vector<std::unordered_map<std::string_view, std::size_t>> values_;
  bool has_warned_of_evidence_ = false;
};

}  // namespace

bool is_bif(std::string_view start) {
  const std::string_view word = opening_word(start);
  return is_keyword(word, "network") || is_keyword(word, "variable") ||
         is_keyword(word, "probability");
}

FormulaFile read_bif(ByteSource& source, Weighting weighting) {
  return BifReader(source, weighting).read();
}

}  // namespace quadrat::internal
