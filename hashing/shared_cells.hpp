#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <span>

#include "hashing/nested_cells.hpp"

namespace quadrat::internal {

/// The cells of one random hash, listed by a team of workers at once. Further XORs cut every cell
/// into one piece for each of them.
///
/// The sizes are those of NestedCells, and what each worker does is the same in every run.
class SharedCells {
 public:
  /// The team's size must be a power of two, and at most the number of points. The first worker
  /// runs on the calling thread.
  SharedCells(std::span<Worker> team, const RandomStream& random);

  /// Its cell has at most one solution for each worker.
  std::size_t deepest_level() const { return pieces_.front().deepest_level(); }

  /// The number of solutions at `level`, or `limit` if there are more.
  std::uint64_t size(std::size_t level, std::uint64_t limit);
  bool exceeds(std::size_t level, std::uint64_t most) { return size(level, most + 1) > most; }

  void expect_to_rise_by(std::size_t levels);
  /// Calls `tell` for each new solution, from the thread of whichever worker meets it.
  void tell_of_each_solution(const std::function<void()>& tell);

 private:
  std::deque<NestedCells> pieces_;
};

}  // namespace quadrat::internal
