#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/formula_reader.hpp"
#include "formats/networks/network_text.hpp"
#include "formats/networks/table_builder.hpp"

namespace quadrat::internal {

/// What the readers of BIF and UAI share: it makes a formula of variables and tables, and checks
/// that conditional tables form a Bayesian network. Each `where` is a word of the text, on whose
/// line a fault is reported. Its functions throw FileError.
class NetworkBuilder {
 public:
  using Scope = std::vector<std::uint32_t>;

  /// `advice` ends the message if the tables are no Bayesian network.
  NetworkBuilder(const NetworkText& text, Weighting weighting, std::string_view advice = {});

  const Formula& formula() const { return file_.formula; }
  const DiscreteVariable& variable(std::uint32_t place) const {
    return formula().discrete_variables[place];
  }
  std::optional<std::uint32_t> find(const std::string& name) const { return tables_.find(name); }
  bool has_conditional_table(std::uint32_t place) const {
    return sources_[place].table.data() != nullptr;
  }

  void add_variable(std::string_view where, std::string name, std::vector<std::string> values);
  /// It and its values are named by their numbers, from 0.
  void add_numbered_variable(std::string_view where, std::uint64_t size);

  std::size_t checked_size(std::string_view where, const Scope& scope) const;
  /// Stores the word's number exactly, and returns it roughly.
  double read_entry(std::string_view word, TableEntries& entries, std::size_t index);
  void check_row(std::string_view where, const Scope& scope, std::size_t row, double sum);
  void add_table(std::string_view where, Scope scope, TableEntries entries);
  /// The child is the last of the scope, and the rows must have been checked.
  void add_conditional_table(std::string_view where, Scope scope, TableEntries entries);

  /// Each variable must have a table, unless it is `excused`, and none may be its own ancestor.
  void require_bayesian_network(const std::vector<bool>& excused = {}) const;
  void warn(std::string_view where, std::string_view text);
  FormulaFile finish() && { return std::move(file_); }

 private:
  /// Where a variable is declared, and where its conditional table is, with its place.
  struct Source {
    std::string_view declaration;
    std::string_view table = {};
    std::size_t table_place = 0;
  };

  double read_fraction(std::string_view word, TableEntries& entries, std::size_t index);
  std::span<const std::uint32_t> parents_of(std::uint32_t place) const;
  void refuse_cycles() const;
  [[noreturn]] void fail_at_cycle(const Scope& cycle) const;

  const NetworkText& text_;
  std::string_view advice_;
  FormulaFile file_;
  TableBuilder tables_{file_.formula};
  std::vector<Source> sources_;
  std::size_t fraction_bytes_ = 0;
  bool has_warned_of_row_ = false;
};

}  // namespace quadrat::internal
