#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace quadrat::internal {

/// Walks a directed graph depth first, without recursion, so that any depth will do.
class DepthFirst {
 public:
  explicit DepthFirst(std::size_t node_count) : states_(node_count) {}

  /// Calls `finish` for each new node that `root` leads to, after all of its `children(node)`. If
  /// it meets a cycle, it stops and returns a node of that.
  std::optional<std::size_t> visit(std::size_t root, auto children, auto finish) {
    struct Open {
      std::size_t node;
      std::vector<std::size_t> children;
      std::size_t next = 0;
    };
    std::vector<Open> path;
    const auto enter = [&](std::size_t node) {
      if (states_[node] != State::unseen) return;
      states_[node] = State::open;
      path.push_back({node, children(node)});
    };
    for (enter(root); !path.empty();) {
      Open& last = path.back();
      if (last.next < last.children.size()) {
        const std::size_t child = last.children[last.next++];
        if (states_[child] == State::open) return child;
        enter(child);
      } else {
        finish(last.node);
        states_[last.node] = State::finished;
        path.pop_back();
      }
    }
    return std::nullopt;
  }

 private:
  enum class State : std::uint8_t { unseen, open, finished };

  std::vector<State> states_;
};

}  // namespace quadrat::internal
