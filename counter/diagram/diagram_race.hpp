#pragma once

#include <cstddef>
#include <list>
#include <optional>

#include "core/formula.hpp"
#include "core/parallel/pausable.hpp"
#include "counter/diagram/diagram_builder.hpp"

namespace quadrat::internal {

/// Whether a formula has enough gates or sums for a decision diagram to be worth trying. One with
/// tables, or with negative or complex weights, never does.
bool suits_diagram(const Formula& formula);

/// Builds a formula's diagram under several orders of its variables, which take turns. The one that
/// has come furthest gets every other turn.
class DiagramRace {
 public:
  /// The formula must outlive it.
  DiagramRace(const Formula& formula, std::size_t bytes)
      : formula_(formula), most_nodes_(bytes / Bdd::bytes_per_node) {}

  /// Works for about this long. Returns the diagram once it is finished, and otherwise null.
  const Diagram* work(double turn);
  double spent() const { return spent_; }

 private:
  struct Attempt {
    BuildProgress progress;
    Pausable turns;
  };
  using Attempts = std::list<Attempt>;

  void set_up();
  Attempts::iterator next_attempt();
  /// Gives up those that have come least far, until the rest fit the memory.
  void make_room();

  const Formula& formula_;
  std::size_t most_nodes_;
  std::optional<SingleOutput> gates_;
  std::optional<Diagram> diagram_;
  double credit_ = 0;
  double spent_ = 0;
  std::size_t turns_given_ = 0;
  /// They are declared last, so that their jobs end before anything that those use.
  Attempts attempts_;
};

}  // namespace quadrat::internal
