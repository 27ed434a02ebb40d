#include "formats/uai/uai_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "core/cancellation.hpp"
#include "formats/networks/network_builder.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

class UaiReader {
 public:
  UaiReader(ByteSource& source, Weighting weighting)
      : text_(source, NetworkText::Syntax::uai),
        network_(text_, weighting, "; write MARKOV for BAYES to use the tables as they are") {}

  FormulaFile read() && {
    is_bayesian_ = is_keyword(text_.next(), "bayes");
    if (!is_bayesian_ && !is_keyword(text_.last(), "markov"))
      text_.fail_expecting("'MARKOV' or 'BAYES'");
    for (auto left = text_.next_natural("the number of variables"); left > 0; --left) {
      const std::uint64_t size = text_.next_natural("a variable's number of values");
      network_.add_numbered_variable(text_.last(), size);
    }
    is_unused_.assign(network_.formula().discrete_variables.size(), true);
    const std::uint64_t table_count = text_.next_natural("the number of tables");
    const std::string_view where = text_.last();
    if (table_count > max_table_count) {
      text_.fail_at(where, fmt::format("this is above the limit of {} tables", max_table_count));
    }
    std::vector<Heading> headings;
    while (headings.size() < table_count) headings.push_back(read_heading());
    for (Heading& heading : headings) read_table(heading.where, std::move(heading.scope));
    if (!text_.next().empty()) text_.fail_expecting("nothing after the last table");

    if (is_bayesian_) network_.require_bayesian_network(is_unused_);
    add_tables_of_ones(where);
    return std::move(network_).finish();
  }

 private:
  struct Heading {
    std::string_view where;
    NetworkBuilder::Scope scope;
  };

  Heading read_heading() {
    throw_if_cancelled();
    const std::uint64_t size = text_.next_natural("a table's number of variables");
    Heading heading{text_.last(), {}};
    while (heading.scope.size() < size) {
      const std::uint64_t place = text_.next_natural("a variable of a table");
      if (place >= is_unused_.size()) {
        text_.fail_expecting(
            fmt::format("one of the {} variables, which begin at 0", is_unused_.size()));
      }
      is_unused_[place] = false;
      heading.scope.push_back(static_cast<std::uint32_t>(place));
    }
    // Its comments are the only sign of such a file.
    if (is_bayesian_ && size > 2 && text_.has_remark() && !std::exchange(may_be_agrums_, true)) {
      network_.warn(heading.where,
                    "pyAgrum writes such comments, and lets the first parent change fastest, "
                    "against the format; if it wrote this file, save the network as BIF instead");
    }
    return heading;
  }

  void read_table(std::string_view where, NetworkBuilder::Scope scope) {
    const std::size_t size = network_.checked_size(where, scope);
    read_size(size, where);
    const bool is_conditional = is_bayesian_ && !scope.empty();
    const std::size_t row_length = is_conditional ? network_.variable(scope.back()).size() : size;
    TableEntries entries(size);
    for (std::size_t first = 0; first < size; first += row_length) {
      const std::string_view opening = next_entry();
      double sum = network_.read_entry(opening, entries, first);
      for (std::size_t index = first + 1; index < first + row_length; ++index)
        sum += network_.read_entry(next_entry(), entries, index);
      if (is_conditional) network_.check_row(opening, scope, first / row_length, sum);
    }
    if (!is_conditional) return network_.add_table(where, std::move(scope), std::move(entries));
    network_.add_conditional_table(where, std::move(scope), std::move(entries));
  }

  void read_size(std::size_t size, std::string_view heading) {
    if (parse_integer(text_.next()) != size) {
      text_.fail_expecting(fmt::format("{}, the number of entries of the table declared on line {}",
                                       size, text_.line_of(heading)));
    }
    if (size > text_.room())
      text_.fail_at(text_.last(), fmt::format("the file ends before these {} entries do", size));
  }

  std::string_view next_entry() {
    if (text_.next().empty()) text_.fail_expecting("a further entry of the table");
    return text_.last();
  }

  /// With one, a variable that is in no table is summed over like the others under any projection.
  void add_tables_of_ones(std::string_view where) {
    bool has_warned = !is_bayesian_;
    for (std::uint32_t place = 0; place < is_unused_.size(); ++place) {
      if (!is_unused_[place] || network_.variable(place).size() == 1) continue;
      if (!std::exchange(has_warned, true)) {
        network_.warn(where,
                      fmt::format("variable {} is in no table, so each value weighs 1", place));
      }
      TableEntries ones(network_.checked_size(where, {place}));
      for (std::size_t index = 0; index < ones.size(); ++index) ones.set(index, 1.0);
      network_.add_table(where, {place}, std::move(ones));
    }
  }

  NetworkText text_;
  NetworkBuilder network_;
  bool is_bayesian_ = false;
  bool may_be_agrums_ = false;
  std::vector<bool> is_unused_;
};

}  // namespace

bool is_uai(std::string_view start) {
  const std::string_view word = opening_word(start);
  return is_keyword(word, "markov") || is_keyword(word, "bayes");
}

FormulaFile read_uai(ByteSource& source, Weighting weighting) {
  return UaiReader(source, weighting).read();
}

}  // namespace quadrat::internal
