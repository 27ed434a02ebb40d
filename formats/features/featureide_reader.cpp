#include <stdexcept>
#include <utility>

#include "core/depth_first.hpp"
#include "formats/features/feature_readers.hpp"
#include "formats/features/tree_builder.hpp"
#include "formats/names.hpp"
#include "formats/rational_text.hpp"
#include "formats/xml/xml_document.hpp"

namespace quadrat::internal {
namespace {

constexpr std::string_view featureide_roots = " featureModel extendedFeatureModel ";
constexpr std::string_view featureide_remarks =
    " calculations comments description featureOrder graphics properties property tags ";

class FeatureIdeReader {
 public:
  explicit FeatureIdeReader(ByteSource& source)
      : xml_(source, featureide_roots, featureide_remarks) {}

  FormulaFile read() && {
    try {
      std::vector<std::size_t> rules;
      for (const std::size_t place : xml_[0].children) {
        const XmlElement& section = xml_[place];
        if (section.name == "struct") {
          for (const std::size_t root : section.children) read_tree(root);
        } else if (section.name == "constraints") {
          rules.insert(rules.end(), section.children.begin(), section.children.end());
        } else {
          xml_.refuse(section, "in a feature model");
        }
      }
      formula_ = std::move(tree_).finish();
      read_rules(rules);
    } catch (const std::invalid_argument& fault) {
      xml_.fail_at(line_, fault.what());
    }
    return {std::move(formula_), {}};
  }

 private:
  void read_tree(std::size_t root) {
    using Pending = std::pair<std::size_t, std::optional<TreeBuilder::Group>>;
    for (std::vector<Pending> pending{{root, std::nullopt}}; !pending.empty();) {
      const auto [place, group] = pending.back();
      pending.pop_back();
      const XmlElement& element = xml_[place];
      tree_.set_place(line_ = element.line);
      if (!is_listed(element.name, " and or alt feature ")) xml_.refuse(element, "in the tree");
      const Var var =
          tree_.add_feature(xml_.name_of(element), group, xml_.flag(element, "abstract"));

      const GroupSize size = element.name == "or"    ? or_group
                             : element.name == "alt" ? alternative_group
                                                     : optional_group;
      const TreeBuilder::Group own = tree_.add_group(var, size);
      // `mandatory` means something only under `and`.
      const TreeBuilder::Group mandatory =
          element.name == "and" ? tree_.add_group(var, mandatory_group) : own;
      for (auto next = element.children.rbegin(); next != element.children.rend(); ++next) {
        const XmlElement& child = xml_[*next];
        if (child.name == "attribute") {
          read_attribute(var, child);
        } else if (element.name == "feature") {
          xml_.refuse(child, "in <feature>");
        } else {
          pending.emplace_back(*next, xml_.flag(child, "mandatory") ? mandatory : own);
        }
      }
    }
  }

  void read_attribute(Var feature, const XmlElement& element) {
    const std::optional<std::string_view> value = element.attribute("value");
    if (!value) return;
    const bool is_number = is_listed(element.attribute("type").value_or(""), " long double ");
    tree_.set_attribute(feature, xml_.name_of(element),
                        is_number ? parse_rational(*value) : std::nullopt);
  }

  void read_rules(const std::vector<std::size_t>& rules) {
    const NameIndex names(formula_);
    std::vector<Lit> values(xml_.size());
    DepthFirst walk(xml_.size());
    for (const std::size_t place : rules) {
      const XmlElement& rule = xml_[place];
      if (rule.name != "rule") xml_.refuse(rule, "among the constraints");
      xml_.require_children(rule, 1, 1);
      walk.visit(
          rule.children[0], [&](std::size_t node) { return xml_[node].children; },
          [&](std::size_t node) { values[node] = value_of(xml_[node], values, names); });
      formula_.require(values[rule.children[0]], {rule.line, excerpt(text_of(rule.children[0]))});
    }
  }

  /// Writes a rule as in imp(GPS, not(Basic)), as far as an excerpt could show it.
  std::string text_of(std::size_t root) const {
    std::string text;
    // Each is an element, and how many of its children have been written.
    for (std::vector<std::pair<std::size_t, std::size_t>> path{{root, 0}};
         !path.empty() && text.size() <= 2 * longest_excerpt;) {
      const XmlElement& element = xml_[path.back().first];
      const std::size_t written = path.back().second++;
      if (written < element.children.size()) {
        text += written == 0 ? element.name + '(' : ", ";
        path.emplace_back(element.children[written], 0);
      } else {
        text += written == 0 ? excerpt(element.text) : ")";
        path.pop_back();
      }
    }
    return text;
  }

  Lit value_of(const XmlElement& element, const std::vector<Lit>& values, const NameIndex& names) {
    line_ = element.line;
    std::vector<Lit> inputs;
    inputs.reserve(element.children.size());
    for (const std::size_t child : element.children) inputs.push_back(values[child]);
    const auto is = [&](std::string_view name, std::size_t least, std::size_t most) {
      return xml_.is(element, name, least, most);
    };
    Netlist& gates = formula_.gates;
    if (is("var", 0, 0)) return feature_named(element.text, names);
    if (is("not", 1, 1)) return ~inputs[0];
    if (is("conj", 1, GroupSize::any)) return gates.all_of(inputs);
    if (is("disj", 1, GroupSize::any)) return gates.any_of(inputs);
    if (is("imp", 2, 2)) return gates.implication(inputs[0], inputs[1]);
    if (is("eq", 2, 2)) return gates.equivalence(inputs[0], inputs[1]);
    if (is("atmost1", 1, GroupSize::any)) return gates.count_within(inputs, {}, 1);
    if (is("choose1", 1, GroupSize::any)) return gates.count_within(inputs, 1, 1);
    xml_.refuse(element, "in a rule");
  }

  static Lit feature_named(std::string_view text, const NameIndex& names) {
    if (const auto var = names.variable(clean_name(text))) return Lit::positive(*var);
    // A tool that indents XML may have put it on a line of its own.
    constexpr std::string_view blanks = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    text = text.substr(0, text.find_last_not_of(blanks) + 1);
    if (const auto var = names.variable(clean_name(text))) return Lit::positive(*var);
    throw std::invalid_argument(names.fault_of(text));
  }

  XmlDocument xml_;
  TreeBuilder tree_;
  Formula formula_;
  std::size_t line_ = 1;
};

}  // namespace

bool is_featureide(std::string_view start) {
  return is_listed(xml_root_name(start), featureide_roots);
}

FormulaFile read_featureide(ByteSource& source, const ReadRequest& /*request*/) {
  return FeatureIdeReader(source).read();
}

}  // namespace quadrat::internal
