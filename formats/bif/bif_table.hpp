#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/networks/network_builder.hpp"

namespace quadrat::internal {

/// The statements of one `probability` block. They are gathered first, so that a table is allocated
/// only if all of its rows are there. Its functions throw FileError.
class BifTable {
 public:
  /// `where` is the word that opens the block.
  BifTable(NetworkText& text, NetworkBuilder& network, std::string_view where,
           NetworkBuilder::Scope scope);

  const NetworkBuilder::Scope& scope() const { return scope_; }

  // These read the numbers that follow the word `where`, and their semicolon.
  void read_row(std::string_view where, std::size_t row);
  void read_default(std::string_view where);
  /// In this list the child changes slowest, and the last parent fastest.
  void read_all_rows(std::string_view where);

  void add_to_network() &&;

 private:
  struct Row {
    std::size_t index;
    std::string_view where;
    /// The places of its numbers among the words begin here, and go on in such steps.
    std::size_t first;
    std::size_t step = 1;
  };

  /// Returns the place of the first.
  std::size_t read_numbers(std::string_view where, std::size_t count, std::string_view subject);
  void require_each_row_once();

  NetworkText& text_;
  NetworkBuilder& network_;
  std::string_view where_;
  NetworkBuilder::Scope scope_;
  std::size_t row_length_;
  std::size_t row_count_;
  std::vector<std::string_view> words_;
  std::vector<Row> rows_;
  std::optional<Row> default_;
};

}  // namespace quadrat::internal
