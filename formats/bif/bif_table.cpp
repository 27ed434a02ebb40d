#include "formats/bif/bif_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/cancellation.hpp"
#include "formats/printable.hpp"

namespace quadrat::internal {

BifTable::BifTable(NetworkText& text, NetworkBuilder& network, std::string_view where,
                   NetworkBuilder::Scope scope)
    : text_(text),
      network_(network),
      where_(where),
      scope_(std::move(scope)),
      row_length_(network.variable(scope_.back()).size()),
      row_count_(network.checked_size(where, scope_) / row_length_) {
  words_.reserve(std::min(row_count_ * row_length_, text.room()));
}

void BifTable::read_row(std::string_view where, std::size_t row) {
  rows_.push_back({row, where, read_numbers(where, row_length_, "row")});
}

void BifTable::read_default(std::string_view where) {
  if (default_) {
    text_.fail_at(where, fmt::format("the table has a default already, on line {}",
                                     text_.line_of(default_->where)));
  }
  default_ = {0, where, read_numbers(where, row_length_, "row")};
}

void BifTable::read_all_rows(std::string_view where) {
  const std::size_t first = read_numbers(where, row_count_ * row_length_, "table");
  for (std::size_t row = 0; row < row_count_; ++row)
    rows_.push_back({row, words_[first + row], first + row, row_count_});
}

std::size_t BifTable::read_numbers(std::string_view where, std::size_t count,
                                   std::string_view subject) {
  const std::size_t first = words_.size();
  for (std::string_view word = text_.next(); word.empty() || word[0] != ';'; word = text_.next()) {
    if (word.empty() || word[0] == '(' || word[0] == '}') text_.fail_expecting("a number or ';'");
    if (words_.size() % 4096 == 0) throw_if_cancelled();
    words_.push_back(word);
  }
  const std::size_t found = words_.size() - first;
  if (found == count) return first;
  text_.fail_at(where,
                fmt::format("this {} of {} needs {} entries, but has {}", subject,
                            quote_name(network_.variable(scope_.back()).name), count, found));
}

void BifTable::require_each_row_once() {
  std::ranges::stable_sort(rows_, {}, &Row::index);
  const auto name = [&](std::size_t row) { return row_text(network_.formula(), scope_, row); };
  if (const auto twice = std::ranges::adjacent_find(rows_, {}, &Row::index); twice != rows_.end()) {
    text_.fail_at(twice[1].where, fmt::format("{} has been given before, on line {}",
                                              name(twice->index), text_.line_of(twice->where)));
  }
  if (default_ || rows_.size() == row_count_) return;
  std::size_t missing = 0;
  while (missing < rows_.size() && rows_[missing].index == missing) ++missing;
  text_.fail_at(where_, name(missing) + " is missing");
}

void BifTable::add_to_network() && {
  require_each_row_once();
  TableEntries entries(row_count_ * row_length_);
  auto next = rows_.begin();
  for (std::size_t index = 0; index < row_count_; ++index) {
    const Row& row = next != rows_.end() && next->index == index ? *next++ : *default_;
    double sum = 0;
    for (std::size_t column = 0; column < row_length_; ++column) {
      sum += network_.read_entry(words_[row.first + column * row.step], entries,
                                 index * row_length_ + column);
    }
    network_.check_row(row.where, scope_, index, sum);
  }
  network_.add_conditional_table(where_, std::move(scope_), std::move(entries));
}

}  // namespace quadrat::internal
