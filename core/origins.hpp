#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/clause_list.hpp"

namespace quadrat::internal {

/// How many constraints of each kind a formula has. New ones come last, so two extents mark a
/// range.
struct Extent {
  std::uint32_t clauses = 0;
  std::uint32_t xors = 0;
  std::uint32_t required_gates = 0;
  std::uint32_t tables = 0;

  bool operator==(const Extent&) const = default;
};
inline constexpr std::array extent_kinds{&Extent::clauses, &Extent::xors, &Extent::required_gates,
                                         &Extent::tables};

/// Where the user has stated a constraint, and how.
struct Origin {
  /// It is 0 for one that is in no file.
  std::size_t line = 0;
  /// It is empty for an XOR or a table, which can speak for itself.
  std::string text = {};
  /// It is empty for the formula's own file.
  std::string file = {};
  /// It only gives helper variables their values, so no conflict is its fault.
  bool is_definition = false;
};

/// What is one constraint to the user, and may be many to the formula.
struct Statement {
  Extent begin;
  Extent end;
  Origin origin = {};
};

/// Copies of a formula share these until one of them adds another, since most copies never look.
class Statements {
 public:
  std::span<const Statement> all() const { return list_ ? *list_ : std::span<const Statement>(); }
  void add(Statement statement) {
    if (list_.use_count() != 1)
      list_ = std::make_shared<std::vector<Statement>>(all().begin(), all().end());
    list_->push_back(std::move(statement));
  }

 private:
  std::shared_ptr<std::vector<Statement>> list_;
};

/// What an explanation needs to speak of a formula in the user's terms.
struct Origins {
  std::string file;
  /// In the order in which they were made. A constraint that is in none is a statement by itself.
  Statements statements;
  /// Where each run of plain clauses on consecutive lines begins: its first clause, and that line.
  std::vector<std::pair<ClauseId, std::size_t>> clause_lines;
  /// The clauses of the file itself, in DIMACS or SMT-LIB, are the first so many.
  ClauseId clauses_of_file = 0;
  /// The assertions of SMT-LIB share their clauses, so they are told apart by reading this again.
  std::shared_ptr<const std::string> smt_text;

  void note_clause(ClauseId id, std::size_t line) {
    if (clause_lines.empty() || line - clause_lines.back().second != id - clause_lines.back().first)
      clause_lines.emplace_back(id, line);
  }
  std::size_t line_of_clause(ClauseId id) const {
    const auto after =
        std::ranges::upper_bound(clause_lines, id, {}, [](auto& run) { return run.first; });
    if (id >= clauses_of_file || after == clause_lines.begin()) return 0;
    return after[-1].second + (id - after[-1].first);
  }

  /// They are no part of a formula's meaning.
  bool operator==(const Origins& /*other*/) const { return true; }
};

}  // namespace quadrat::internal
