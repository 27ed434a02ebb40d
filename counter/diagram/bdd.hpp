#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "core/flat_array.hpp"
#include "core/grouped.hpp"
#include "core/literal.hpp"
#include "core/work.hpp"

namespace quadrat::internal {

/// Reduced ordered binary decision diagrams with complement edges (Bryant, 1986; Brace, Rudell and
/// Bryant, DAC 1990). BuDDy has global state and Sylvan steals work, and neither can pause after a
/// given amount of it.
class Bdd {
 public:
  /// A function: a node, or its complement.
  using Edge = Lit;
  /// The variables are numbered from the top.
  using Level = std::uint32_t;
  struct TooLarge : std::exception {};

  static constexpr Edge one = Edge::positive(0);
  static constexpr Edge zero = ~one;
  static constexpr std::size_t bytes_per_node = 32;

  /// Its functions throw TooLarge at the limit, and it is then of no use.
  Bdd(std::size_t most_nodes, Checkpoint checkpoint);

  Edge variable(Level level) { return node(level, one, zero); }
  /// Both children must be below the level.
  Edge node(Level level, Edge high, Edge low);
  Edge if_then_else(Edge condition, Edge then, Edge otherwise);
  Edge both(Edge a, Edge b) { return if_then_else(a, b, zero); }
  Edge either(Edge a, Edge b) { return if_then_else(a, one, b); }
  Edge differ(Edge a, Edge b) { return if_then_else(a, ~b, b); }

  /// The constants are below all variables.
  Level level(Edge edge) const { return nodes_[edge.var()].level; }
  Edge child(Edge edge, bool value) const {
    const Node& node = nodes_[edge.var()];
    const Edge plain = value ? node.high : node.low;
    return edge.is_positive() ? plain : ~plain;
  }
  std::size_t size() const { return nodes_.size(); }
  std::size_t room_left() const { return most_nodes_ - size(); }
  /// The functions below `root`, itself too and the constants apart, by their levels.
  Grouped<Edge> layers(Edge root, Level level_count) const;

  /// If enough has been made since the last time, drops the nodes that no root needs and renumbers
  /// the roots. Any other edge is then void.
  void collect_garbage_if_due(std::span<Edge> roots);
  /// Frees the tables. No node may be made afterwards.
  void freeze();

 private:
  struct Node {
    Level level;
    /// It is never complemented, which makes the form canonical.
    Edge high;
    Edge low;

    bool operator==(const Node&) const = default;
  };
  struct Call {
    Edge condition;
    Edge then;
    Edge otherwise;

    bool operator==(const Call&) const = default;
  };
  struct Computed {
    Call call;
    Edge result;
  };
  struct Frame {
    Call call;
    bool is_negated = false;
    Level level = 0;
    std::optional<Edge> high = {};
  };

  /// Of two calls that commute, the one with the older condition stands for both.
  static Call commuted(const Call& call);
  /// Brings the call into a standard form, and gives its result if that needs no descent.
  std::optional<Edge> settle(Frame& frame);
  Call cofactor(const Frame& frame, bool value) const;
  Var& slot_of(const Node& node);
  Computed& computed(const Call& call);
  void rebuild_tables();
  void count_step();

  std::size_t most_nodes_;
  Checkpoint checkpoint_;
  /// Each comes after its children.
  FlatArray<Node> nodes_;
  /// The unique table, in which 0 marks a free slot.
  std::vector<Var> slots_;
  std::vector<Computed> cache_;
  std::vector<Frame> stack_;
  std::size_t kept_by_last_collection_ = 0;
  std::uint32_t steps_ = 0;
};

}  // namespace quadrat::internal
