#include "formats/features/uvl_model.hpp"

#include <fmt/format.h>

#include <array>
#include <stdexcept>

#include "core/cancellation.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/printable.hpp"
#include "formats/rational_text.hpp"

namespace quadrat::internal {
namespace {

constexpr std::string_view section_names = " namespace include imports features constraints ";
constexpr auto named_groups =
    std::to_array<std::pair<std::string_view, GroupSize>>({{"mandatory", mandatory_group},
                                                           {"optional", optional_group},
                                                           {"or", or_group},
                                                           {"alternative", alternative_group}});

class UvlParser {
 public:
  explicit UvlParser(ByteSource& source)
      : text_(read_whole(source)), lexer_(text_, Dialect::uvl), model_{Messages(source.name())} {}

  UvlModel parse() && {
    try {
      lexer_.advance();
      margin_ = lexer_.indentation();
      while (token().kind != Token::Kind::end) read_section();
      if (model_.features.empty()) throw std::invalid_argument("the model has no features");
    } catch (const std::invalid_argument& fault) {
      model_.messages.fail_at(lexer_.line(), fault.what());
    }
    return std::move(model_);
  }

 private:
  /// A feature, or one of its groups, whose lines have not ended.
  struct Ancestor {
    std::size_t indentation;
    std::size_t feature;
    bool is_group;
    /// That of its children, once it has one.
    std::size_t inner_indentation = 0;
  };

  const Token& token() const { return lexer_.token(); }
  bool is_in_section() const {
    return token().kind != Token::Kind::end && lexer_.indentation() > margin_;
  }
  void end_line(std::string_view expected = "the end of the line") {
    throw_if_cancelled();
    if (token().kind != Token::Kind::line_end) lexer_.fail_expecting(expected);
    lexer_.advance();
  }
  std::string take_name(std::string_view what) {
    if (!token().is_name()) lexer_.fail_expecting(what);
    return lexer_.advance().text;
  }

  void read_section() {
    if (token().kind != Token::Kind::word || !is_listed(token().text, section_names))
      lexer_.fail_expecting("an indented line, or a section such as 'features' or 'constraints'");
    const std::string section = lexer_.advance().text;
    if (section == "namespace")
      skip_line();
    else
      end_line();
    while (section != "namespace" && is_in_section()) {
      // The language levels only announce what the model uses.
      if (section == "include") skip_line();
      if (section == "imports") read_import();
      if (section == "features") read_tree_line();
      if (section != "constraints") continue;
      model_.constraints.push_back(parse_expression(lexer_));
      end_line("an operator or the end of the line");
    }
    close_down_to(0);
  }

  void skip_line() {
    while (token().is_name() || token().kind == Token::Kind::number || token().is(".") ||
           token().is("-") || token().is("*"))
      lexer_.advance();
    end_line();
  }

  void read_import() {
    UvlModel::Import import{{}, {}, lexer_.line()};
    import.path = take_name("the name of a model");
    import.alias = lexer_.skip("as") ? take_name("an alias") : import.path;
    for (const UvlModel::Import& earlier : model_.imports) {
      if (earlier.alias == import.alias)
        throw std::invalid_argument(
            fmt::format("two imports are named {}", quote_name(import.alias)));
    }
    model_.imports.push_back(std::move(import));
    end_line();
  }

  void close_down_to(std::size_t indentation) {
    for (; !path_.empty() && path_.back().indentation >= indentation; path_.pop_back()) {
      if (!path_.back().is_group || path_.back().inner_indentation > 0) continue;
      model_.messages.fail_at(model_.features[path_.back().feature].groups.back().line,
                              "this group has no features; they must be indented below it");
    }
  }

  void read_tree_line() {
    const std::size_t indentation = lexer_.indentation();
    close_down_to(indentation);
    if (token().is("constraints"))
      throw std::invalid_argument("'constraints' must not be indented");
    if (path_.empty() && !model_.features.empty())
      throw std::invalid_argument("a model has one root, but this line is not indented below it");
    if (!path_.empty()) {
      const std::size_t siblings = std::exchange(path_.back().inner_indentation, indentation);
      if (siblings != 0 && siblings != indentation)
        throw std::invalid_argument(
            "this line is indented like none above it; are tabs and spaces mixed?");
    }
    if (path_.empty() || path_.back().is_group) {
      if (!path_.empty())
        model_.features[path_.back().feature].groups.back().members.push_back(
            model_.features.size());
      path_.push_back({indentation, model_.features.size(), false});
      read_feature();
    } else {
      const std::size_t line = lexer_.line();
      model_.features[path_.back().feature].groups.push_back({read_group(), line});
      path_.push_back({indentation, path_.back().feature, true});
      end_line();
    }
  }

  GroupSize read_group() {
    for (const auto& [keyword, size] : named_groups) {
      if (lexer_.skip(keyword)) return size;
    }
    if (!token().is("["))
      lexer_.fail_expecting("a group: mandatory, optional, or, alternative or one such as [1..2]");
    return read_range();
  }

  GroupSize read_range() {
    const auto read_natural = [&]() -> std::size_t {
      if (token().kind != Token::Kind::number || !is_digits(token().text))
        lexer_.fail_expecting("a whole number");
      return *parse_integer(lexer_.advance().text);
    };
    lexer_.expect("[");
    GroupSize size;
    size.least = size.most = read_natural();
    if (lexer_.skip("..")) size.most = lexer_.skip("*") ? GroupSize::any : read_natural();
    if (size.least > size.most) throw std::invalid_argument("the range ends below its start");
    lexer_.expect("]");
    return size;
  }

  void read_feature() {
    for (const auto& [keyword, size] : named_groups) {
      if (token().is(keyword)) lexer_.fail_expecting("a feature at this depth");
    }
    UvlModel::Feature feature{{}, lexer_.line()};
    const bool may_be_type = token().kind == Token::Kind::word &&
                             is_listed(token().text, " Boolean Integer Real String ");
    feature.name =
        token().kind == Token::Kind::number ? lexer_.advance().text : take_name("a feature");
    if (may_be_type && token().is_name() && !token().is("cardinality")) {
      if (feature.name != "Boolean")
        throw std::invalid_argument(
            fmt::format("features of the type {} are not supported", feature.name));
      feature.name = lexer_.advance().text;
    }
    if (lexer_.skip("cardinality")) feature.cardinality = read_range();
    if (lexer_.skip("{")) {
      while (!token().is("}")) {
        read_attribute(feature);
        if (!lexer_.skip(",")) break;
      }
      if (!lexer_.skip("}")) lexer_.fail_expecting("',' or '}'");
    }
    model_.features.push_back(std::move(feature));
    end_line("the end of the line (a name with spaces or signs needs double quotes)");
  }

  void read_attribute(UvlModel::Feature& feature) {
    if (lexer_.skip("constraint")) return model_.constraints.push_back(parse_expression(lexer_));
    if (lexer_.skip("constraints")) {
      for (lexer_.expect("["); !token().is("]");) {
        model_.constraints.push_back(parse_expression(lexer_));
        if (!lexer_.skip(",")) break;
      }
      return lexer_.expect("]");
    }
    if (token().kind == Token::Kind::word && token().text.find(':') != std::string::npos)
      throw std::invalid_argument("an attribute is written without a colon, as in {cost 3}");
    std::string key = take_name("an attribute");
    if (key != "abstract") {
      feature.attributes.emplace_back(std::move(key), read_value());
    } else if (feature.is_abstract = !lexer_.skip("false"); feature.is_abstract) {
      lexer_.skip("true");
    }
  }

  std::optional<mpq_class> read_value() {
    const bool is_negative = lexer_.skip("-");
    if (is_negative || token().kind == Token::Kind::number) {
      const auto number =
          token().kind == Token::Kind::number ? parse_rational(token().text) : std::nullopt;
      if (!number) lexer_.fail_expecting("a number");
      lexer_.advance();
      return is_negative ? -*number : *number;
    }
    if (token().is(",") || token().is("}")) return std::nullopt;
    if (token().kind == Token::Kind::word && !token().is("true") && !token().is("false"))
      lexer_.fail_expecting("a number, true, false or a string in quotes");
    std::size_t depth = 0;
    do {
      if (token().kind == Token::Kind::end) lexer_.fail_expecting("'}'");
      if (token().is("constraint") || token().is("constraints"))
        throw std::invalid_argument("a constraint within another attribute is not supported");
      if (token().is("{") || token().is("[")) ++depth;
      if (depth > 0 && (token().is("}") || token().is("]"))) --depth;
      lexer_.advance();
    } while (depth > 0);
    return std::nullopt;
  }

  std::string text_;
  Lexer lexer_;
  UvlModel model_;
  /// The indentation of the sections' names.
  std::size_t margin_ = 0;
  std::vector<Ancestor> path_;
};

}  // namespace

UvlModel parse_uvl(ByteSource& source) { return UvlParser(source).parse(); }

}  // namespace quadrat::internal
