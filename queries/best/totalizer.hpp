#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "sat/solver/solver.hpp"

namespace quadrat::internal {

/// Counts true literals in unary, and gets its clauses only as far as it is asked (Martins, Joshi,
/// Manquinho and Lynce, CP 2014).
class Totalizer {
 public:
  explicit Totalizer(std::span<const Lit> inputs) : size_(inputs.size()) {
    if (size_ == 1) {
      outputs_ = {inputs.front()};
    } else {
      left_ = std::make_unique<Totalizer>(inputs.first(size_ / 2));
      right_ = std::make_unique<Totalizer>(inputs.subspan(size_ / 2));
    }
  }

  std::size_t size() const { return size_; }

  /// A literal that is true if so many inputs are. The count is from 1 to `size()`.
  Lit at_least(std::size_t count, Solver& solver) {
    while (outputs_.size() < count) {
      const std::size_t total = outputs_.size() + 1;
      const Lit output = outputs_.emplace_back(Lit::positive(solver.add_variables(1)));
      for (std::size_t on_left = total - std::min(total, right_->size_);
           on_left <= std::min(total, left_->size_); ++on_left) {
        std::vector<Lit> clause{output};
        if (on_left > 0) clause.push_back(~left_->at_least(on_left, solver));
        if (on_left < total) clause.push_back(~right_->at_least(total - on_left, solver));
        solver.add_clause(clause);
      }
    }
    return outputs_[count - 1];
  }

 private:
  std::size_t size_;
  std::unique_ptr<Totalizer> left_;
  std::unique_ptr<Totalizer> right_;
  std::vector<Lit> outputs_;
};

}  // namespace quadrat::internal
