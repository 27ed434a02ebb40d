#include <fmt/format.h>

#include <stdexcept>
#include <unordered_map>
#include <utility>

#include "formats/bytes/text_file.hpp"
#include "formats/features/feature_readers.hpp"
#include "formats/features/tree_builder.hpp"
#include "formats/names.hpp"
#include "formats/printable.hpp"
#include "formats/tokens.hpp"
#include "formats/xml/xml_document.hpp"

namespace quadrat::internal {
namespace {

/// Its XML is only a wrapper for two texts: a tree with a line such as ":o Name (id)" for each
/// feature, and clauses such as "C1: ~id or other".
class SxfmReader {
 public:
  explicit SxfmReader(ByteSource& source) : xml_(source, " feature_model ", " meta ") {}

  FormulaFile read() && {
    try {
      for (const std::size_t place : xml_[0].children) {
        if (!is_listed(xml_[place].name, " feature_tree constraints "))
          xml_.refuse(xml_[place], "in SXFM");
      }
      read_lines("feature_tree", &SxfmReader::read_node);
      formula_ = std::move(tree_).finish();
      read_lines("constraints", &SxfmReader::read_clause);
    } catch (const std::invalid_argument& fault) {
      xml_.fail_at(line_, fault.what());
    }
    return {std::move(formula_), {}};
  }

 private:
  /// A feature, or a group of it.
  struct Ancestor {
    std::size_t indentation;
    Var feature;
    std::optional<TreeBuilder::Group> group;
  };

  void read_lines(std::string_view section, void (SxfmReader::*read_line)(std::string_view)) {
    for (const std::size_t place : xml_[0].children) {
      const XmlElement& element = xml_[place];
      if (element.name != section) continue;
      xml_.require_children(element, 0, 0);
      line_ = element.line;
      for (std::string_view rest = element.text; !rest.empty(); ++line_) {
        if (const auto line = take_line(rest); !Tokens(line).peek().empty())
          (this->*read_line)(line);
      }
    }
  }

  void read_node(std::string_view line) {
    tree_.set_place(line_);
    Tokens words(line);
    const std::string_view kind = words.next();
    const auto indentation = static_cast<std::size_t>(kind.data() - line.data());
    while (!path_.empty() && path_.back().indentation >= indentation) path_.pop_back();
    const std::string_view fitting = path_.empty()        ? " :r "
                                     : path_.back().group ? " : "
                                                          : " :m :o :g ";
    if (!is_listed(kind, fitting)) {
      throw std::invalid_argument(fmt::format(
          "at this depth a line must begin with one of{}but has {}", fitting, quote(kind)));
    }
    if (kind == ":g") {
      const Var parent = path_.back().feature;
      return path_.push_back({indentation, parent, tree_.add_group(parent, size_in(words.rest()))});
    }
    std::optional<TreeBuilder::Group> group = path_.empty() ? std::nullopt : path_.back().group;
    if (kind == ":m" || kind == ":o")
      group =
          tree_.add_group(path_.back().feature, kind == ":m" ? mandatory_group : optional_group);
    path_.push_back({indentation, add_feature(words.rest(), group), std::nullopt});
  }

  Var add_feature(std::string_view text, std::optional<TreeBuilder::Group> group) {
    const std::size_t open = text.ends_with(')') ? text.rfind('(') : std::string_view::npos;
    std::string name = clean_name(Tokens(text.substr(0, open)).rest());
    const std::string id =
        open == std::string_view::npos
            ? name
            : clean_name(Tokens(text.substr(open + 1, text.size() - open - 2)).rest());
    if (name.empty() || tree_.has_feature(name)) name = clean_name(text);
    const Var var = tree_.add_feature(std::move(name), group);
    if (!ids_.try_emplace(id, var).second)
      throw std::invalid_argument(fmt::format("two features have the id {}", quote_name(id)));
    return var;
  }

  static GroupSize size_in(std::string_view text) {
    const std::size_t open = text.rfind('[');
    const std::size_t comma = text.rfind(',');
    if (text.ends_with(']') && open < comma && comma != std::string_view::npos) {
      const std::string_view least = Tokens(text.substr(open + 1, comma - open - 1)).rest();
      const std::string_view most = Tokens(text.substr(comma + 1, text.size() - comma - 2)).rest();
      if (is_digits(least) && (is_digits(most) || most == "*")) {
        return {static_cast<std::size_t>(*parse_integer(least)),
                most == "*" ? GroupSize::any : *parse_integer(most)};
      }
    }
    throw std::invalid_argument("a group must end with its size, as in [1,1] or [1,*]");
  }

  void read_clause(std::string_view line) {
    const std::size_t colon = line.find(':');
    if (colon == std::string_view::npos)
      throw std::invalid_argument("expected a constraint such as 'C1: ~a or b'");
    Tokens words(line.substr(colon + 1));
    std::vector<Lit> clause;
    do {
      const bool is_negated = words.peek().starts_with('~');
      if (is_negated) words.skip_characters(1);
      const std::string id = clean_name(words.next());
      if (!ids_.contains(id))
        throw std::invalid_argument("no feature has the id " + quote_name(id));
      clause.push_back(Lit::of(ids_.at(id), !is_negated));
    } while (words.skip("or"));
    if (!words.peek().empty())
      throw std::invalid_argument(fmt::format("expected 'or', but found {}", quote(words.peek())));
    formula_.state({line_, excerpt(line)}, [&] { formula_.clauses.add(clause); });
  }

  XmlDocument xml_;
  TreeBuilder tree_;
  Formula formula_;
  std::vector<Ancestor> path_;
  std::unordered_map<std::string, Var> ids_;
  std::size_t line_ = 1;
};

}  // namespace

bool is_sxfm(std::string_view start) { return xml_root_name(start) == "feature_model"; }

FormulaFile read_sxfm(ByteSource& source, const ReadRequest& /*request*/) {
  return SxfmReader(source).read();
}

}  // namespace quadrat::internal
