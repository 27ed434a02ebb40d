#include "counter/diagram/variable_orders.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/depth_first.hpp"

namespace quadrat::internal {
namespace {

/// The variables as a depth-first walk meets them (Fujita, Fujisawa and Kawato, ICCAD 1988). It
/// takes a gate's inputs by rising `key(node, place)`, and then those of larger coefficients first.
std::vector<Var> depth_first_order(const SingleOutput& gates, auto key) {
  const GateGraph& graph = gates.graph;
  const auto sorted_children = [&](std::size_t node) {
    const std::vector<std::size_t> children = graph.children(node);
    std::vector<std::size_t> places(children.size());
    std::iota(places.begin(), places.end(), 0);
    if (const BoundedSum* const sum = graph.sum_at(node)) {
      std::ranges::stable_sort(places, [&](std::size_t one, std::size_t other) {
        return sum->coefficients[one] > sum->coefficients[other];
      });
    }
    std::ranges::stable_sort(places, {},
                             [&](std::size_t place) { return key(children[place], place); });
    for (std::size_t& place : places) place = children[place];
    return places;
  };
  std::vector<Var> order;
  DepthFirst(graph.size())
      .visit(graph.node_of(gates.output), sorted_children, [&](std::size_t node) {
        if (!graph.is_gate(node) && graph.inputs(node).empty())
          order.push_back(static_cast<Var>(node));
      });
  return order;
}

/// This often shows what the author had in mind.
std::vector<Var> by_number(const SingleOutput& gates) {
  std::vector<Var> order = depth_first_order(gates, [](std::size_t, std::size_t) { return 0; });
  std::ranges::sort(order);
  return order;
}

}  // namespace

std::vector<std::vector<Var>> variable_orders(const Formula& formula, const SingleOutput& gates) {
  // Any order but the tree's would tear its groups apart.
  if (formula.features) return {by_number(gates)};
  // Of each node's cone, if that were spelt out as a tree.
  std::vector<double> leaves(gates.graph.size());
  for (const std::size_t node : gates.cone) {
    for (const std::size_t child : gates.graph.children(node)) leaves[node] += leaves[child];
    leaves[node] = std::max(leaves[node], 1.0);
  }
  std::vector<std::vector<Var>> orders;
  const auto add = [&](std::vector<Var> order) {
    if (std::ranges::count(orders, order) == 0) orders.push_back(std::move(order));
  };
  add(depth_first_order(gates, [&](std::size_t node, std::size_t) { return leaves[node]; }));
  // For one sum of variables, the order makes little difference.
  if (gates.cone.size() <= orders.front().size() + 1) return orders;
  add(depth_first_order(gates, [](std::size_t, std::size_t place) { return place; }));
  add(depth_first_order(gates, [](std::size_t, std::size_t place) { return ~place; }));
  add(depth_first_order(gates, [&](std::size_t node, std::size_t) { return -leaves[node]; }));
  add(by_number(gates));
  return orders;
}

}  // namespace quadrat::internal
