#pragma once

#include <array>
#include <span>
#include <vector>

#include "circuit/circuit.hpp"
#include "core/parallel/cores.hpp"
#include "counter/search/problem.hpp"
#include "counter/search/scaled_integer.hpp"

namespace quadrat::internal {

/// A branch of the search while it is being counted.
struct OpenBranch {
  std::vector<Lit> assigned;
  /// Variables left in no clause.
  std::vector<Var> free;
  /// Their gates in the trace.
  std::vector<Circuit::Node> components;
  /// The product of the factors so far.
  ScaledInteger count{1};
};

/// The circuit of a search while that is under way, with a gate for each finished component (Huang
/// and Darwiche, JAIR 2007).
///
/// Each writer adds to a segment of its own, so no lock is needed, and may refer to the gates of
/// all. The numbers of the gates are interleaved across the segments.
class Trace {
 public:
  using Node = Circuit::Node;

  class alignas(cache_line) Segment {
   public:
    /// Of one or two branches.
    Node add_gate(std::span<const OpenBranch> branches);
    Node size() const { return gates_.size(); }
    void truncate(Node size) { gates_.truncate(size); }

   private:
    friend class Trace;

    /// It has twice the problem's variables. A literal of the second half marks a free variable.
    Circuit gates_;
    unsigned number_ = 0;
    unsigned segments_ = 0;
    std::array<std::vector<Node>, 2> inputs_;
  };

  Trace(const SearchProblem& problem, unsigned writers);

  Segment& segment(unsigned number) { return segments_[number]; }
  std::size_t bytes() const;

  /// The gates that `root` leads to. Each counted solution has one model in that circuit.
  Circuit finish(Node root) const;

 private:
  const SearchProblem& problem_;
  std::vector<Segment> segments_;
};

}  // namespace quadrat::internal
