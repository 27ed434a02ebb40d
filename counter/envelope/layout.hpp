#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/meter.hpp"
#include "counter/envelope/problem.hpp"

namespace quadrat::internal {

/// A variable's place in the order of drawing. Elimination goes the other way, deepest first.
using Depth = std::uint32_t;

/// The variables of a table, in rising order. The first is the lowest bit of an entry's index.
using Scope = std::vector<Depth>;

/// The choices from which a layout follows.
struct Shape {
  /// The most variables that a table may have, unless one of the problem's own has more.
  unsigned i_bound = 0;
  /// Whether defined variables are drawn like the support, or treated as hidden.
  bool draws_defined = true;
  /// Each one after 0 breaks near ties in the order in another way.
  std::uint32_t variant = 0;
  /// It draws parents before their children, each from its own table of chances, as logic sampling
  /// does (Henrion, 1988). However wide a network is, that needs only evidence that is not rare.
  bool is_ancestral = false;

  bool operator==(const Shape&) const = default;
};

/// Which tables an envelope has, and which feeds which: the mini-buckets of Dechter and Rish (JACM
/// 2003). It holds no numbers, so it tells cheaply what they would cost.
struct Layout {
  /// Tables that are multiplied together. Taking the last variable out of their product gives the
  /// mini-bucket's message, which is an input of one other mini-bucket unless no variable is left.
  struct MiniBucket {
    Scope scope;
    std::vector<std::uint32_t> inputs;
    /// Those of the problem's tables that are in the product.
    std::vector<std::uint32_t> tables = {};

    std::size_t entries() const { return std::size_t{1} << scope.size(); }
    std::span<const Depth> context() const { return std::span(scope).first(scope.size() - 1); }
  };
  /// The mini-buckets that end in one variable. There is at least one.
  struct Bucket {
    std::uint32_t begin;
    std::uint32_t end;

    std::uint32_t size() const { return end - begin; }
  };

  /// These two are by depth. The first `drawn` are drawn, and the others only have to have some
  /// value.
  std::vector<Var> variables;
  std::vector<Bucket> buckets;
  Depth drawn = 0;
  /// They are in the order of elimination.
  std::vector<MiniBucket> mini_buckets;
  /// No bucket is split and no clause left out, so the bound is the count, up to rounding.
  bool is_tight = true;
  /// The first mini-bucket of each bucket then has the variable's own chances.
  bool is_ancestral = false;

  /// For each variable.
  std::vector<Depth> depths;

  bool is_drawn(const MiniBucket& mini_bucket) const { return mini_bucket.scope.back() < drawn; }
};

/// Eliminates in min-fill order. The graph gains only the edges that messages really bring, so it
/// stays sparse however wide the formula is.
Layout lay_out(const EnvelopeProblem& problem, const Shape& shape, Meter& meter);

}  // namespace quadrat::internal
