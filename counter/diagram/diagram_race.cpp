#include "counter/diagram/diagram_race.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "core/depth_first.hpp"
#include "counter/diagram/variable_orders.hpp"

namespace quadrat::internal {

bool suits_diagram(const Formula& formula) {
  const Netlist& netlist = formula.gates;
  if (netlist.empty() || formula.has_tables() || formula.is_complex() ||
      formula.first_negative_weight() || formula.multiplier < 0) {
    return false;
  }
  if (!netlist.definitions().empty()) return true;
  // The search does better on many clauses, on feature models, and on "at most one".
  const GateGraph graph(netlist, formula.variable_count);
  std::size_t inputs = 0;
  bool has_wide_sum = false;
  DepthFirst walk(graph.size());
  for (const Lit required : netlist.required()) {
    walk.visit(
        graph.node_of(required), [&](std::size_t node) { return graph.children(node); },
        [&](std::size_t node) {
          inputs += graph.inputs(node).size();
          const BoundedSum* const sum = graph.sum_at(node);
          has_wide_sum |= sum != nullptr && sum->most > 1;
        });
  }
  return has_wide_sum || (!formula.features && 2 * inputs >= formula.clauses.literals().size());
}

const Diagram* DiagramRace::work(double turn) {
  constexpr double least_slice = 4e6;
  if (!gates_) set_up();
  for (credit_ += turn; credit_ > 0 && !attempts_.empty();) {
    const double slice = least_slice + spent_ / 32;
    credit_ -= slice;
    const auto attempt = next_attempt();
    if (attempt->turns.run_for(static_cast<Work>(slice))) attempts_.erase(attempt);
    if (diagram_) attempts_.clear();
    make_room();
  }
  return diagram_ ? &*diagram_ : nullptr;
}

void DiagramRace::set_up() {
  constexpr double work_per_node = 150;
  constexpr double work_per_node_of_cone = 1000;
  gates_.emplace(formula_);
  spent_ = work_per_node * static_cast<double>(gates_->graph.size()) +
           work_per_node_of_cone * static_cast<double>(gates_->cone.size());
  for (std::vector<Var>& order : variable_orders(formula_, *gates_)) {
    Attempt& attempt = attempts_.emplace_back();
    attempt.turns.assign([this, &attempt, order = std::move(order)] {
      const auto charge = [&](Work work, const BuildProgress& progress) {
        spent_ += static_cast<double>(work);
        attempt.progress = progress;
        attempt.turns.charge(work);
      };
      try {
        diagram_.emplace(build_diagram(formula_, *gates_, order, most_nodes_, charge));
      } catch (const Bdd::TooLarge&) {
        // Another order may fit.
        attempt.progress = {};
      }
    });
  }
}

DiagramRace::Attempts::iterator DiagramRace::next_attempt() {
  const std::size_t turn = turns_given_++;
  if (turn % 2 == 0)
    return std::next(attempts_.begin(), static_cast<std::ptrdiff_t>(turn / 2 % attempts_.size()));
  return std::ranges::max_element(attempts_, {},
                                  [](const Attempt& each) { return each.progress.steps; });
}

void DiagramRace::make_room() {
  std::size_t nodes = 0;
  for (const Attempt& attempt : attempts_) nodes += attempt.progress.nodes;
  while (nodes > most_nodes_ && attempts_.size() > 1) {
    const auto last = std::ranges::min_element(
        attempts_, {}, [](const Attempt& each) { return each.progress.steps; });
    nodes -= last->progress.nodes;
    attempts_.erase(last);
  }
}

}  // namespace quadrat::internal
