#include "value_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "formats/networks/discrete_values.hpp"
#include "formats/samples/sample_table.hpp"
#include "json.hpp"

namespace quadrat::internal {
namespace {

std::string member_text(const std::string& key, const Json& value) {
  return fmt::format("{}: {}", json_text(key), json_text(value));
}

}  // namespace

ValueText::ValueText(const Formula& formula, const NameIndex& index, std::span<const Var> columns,
                     Style style)
    : separator_(style == Style::line  ? " "
                 : style == Style::csv ? ","
                                       : ", ") {
  for (const Var var : columns) {
    const DiscreteVariable& owner = *owner_of(formula, var);
    const auto place_of = [&](Var each) { return std::ranges::lower_bound(columns, each); };
    const bool is_whole = place_of(owner.end()) - place_of(owner.first) == owner.size();
    const std::string& name = is_whole ? owner.name : formula.names.at(var);
    const std::string& value = owner.values[var - owner.first];
    if (!is_whole || var == owner.first) headings_.push_back(text_cell(name));

    if (style == Style::line) {
      pieces_.push_back({index.word(var), is_whole ? "" : '-' + index.word(var)});
    } else if (style == Style::csv) {
      pieces_.push_back(is_whole ? Pieces{value_cell(value)} : Pieces{"1", "0"});
    } else {
      pieces_.push_back(is_whole ? Pieces{member_text(name, value)}
                                 : Pieces{member_text(name, true), member_text(name, false)});
    }
  }
}

std::string ValueText::csv_header() const { return fmt::format("{}\n", fmt::join(headings_, ",")); }

void ValueText::append(std::string& text, std::span<const int> sample) const {
  const std::size_t start = text.size();
  for (std::size_t place = 0; place < sample.size(); ++place) {
    const std::string& piece = sample[place] > 0 ? pieces_[place].if_true : pieces_[place].if_false;
    if (!piece.empty()) text.append(text.size() > start ? separator_ : "").append(piece);
  }
}

}  // namespace quadrat::internal
