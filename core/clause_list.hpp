#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

#include "core/literal.hpp"

namespace quadrat::internal {

using Clause = std::span<const Lit>;
using ClauseId = std::uint32_t;

/// Clauses stored end to end. Adding one invalidates the views handed out before.
class ClauseList {
 public:
  class Iterator {
   public:
    Iterator(const ClauseList& list, ClauseId id) : list_(&list), id_(id) {}
    Clause operator*() const { return (*list_)[id_]; }
    void operator++() { ++id_; }
    bool operator==(const Iterator&) const = default;

   private:
    const ClauseList* list_;
    ClauseId id_;
  };

  void add(Clause clause) {
    literals_.insert(literals_.end(), clause.begin(), clause.end());
    starts_.push_back(literals_.size());
  }
  void add(std::initializer_list<Lit> clause) { add(Clause(clause.begin(), clause.size())); }
  /// So that adding this many more takes no memory.
  void make_room(std::size_t clauses, std::size_t literals) {
    starts_.reserve(std::bit_ceil(starts_.size() + clauses));
    literals_.reserve(std::bit_ceil(literals_.size() + literals));
  }
  void clear() {
    literals_.clear();
    starts_.resize(1);
  }

  Clause operator[](ClauseId id) const {
    return {literals_.data() + starts_[id], starts_[id + 1] - starts_[id]};
  }
  ClauseId size() const { return static_cast<ClauseId>(starts_.size() - 1); }
  bool empty() const { return size() == 0; }
  Iterator begin() const { return {*this, 0}; }
  Iterator end() const { return {*this, size()}; }

  /// The literals of all clauses.
  std::span<const Lit> literals() const { return literals_; }
  std::span<Lit> literals() { return literals_; }

  bool operator==(const ClauseList&) const = default;

 private:
  std::vector<Lit> literals_;
  std::vector<std::size_t> starts_{0};
};

/// Sorts a clause and drops repeated literals. Returns false for a tautology.
inline bool normalise(std::vector<Lit>& clause) {
  std::ranges::sort(clause);
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  return std::ranges::adjacent_find(clause, {}, &Lit::var) == clause.end();
}

}  // namespace quadrat::internal
