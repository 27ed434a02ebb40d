#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "core/parallel/wire.hpp"
#include "counter/envelope/drawer.hpp"

namespace quadrat::internal {

// The binding fails to compile when a member is added and not named here.
void serialize(auto& archive, EnvelopeProblem& problem) {
  auto& [cnf, kinds, weights, tables, unit, phases] = problem;
  archive(cnf, kinds, weights, tables, unit, phases);
}

/// Draws from one component's envelope, which the worker builds unless it has it.
struct EnvelopeTask {
  std::size_t component = 0;
  Recipe recipe;
  double log_upper = 0;
  DrawTask draws;

  DrawBatch run(auto& worker) const { return worker.draw(*this); }
};

/// What one thread needs to draw from the components of a problem, in this process or another.
class EnvelopeWorker {
 public:
  EnvelopeWorker() = default;

  void add(std::shared_ptr<const EnvelopeProblem> component) {
    components_.push_back({std::move(component)});
  }
  /// Saves it from building this envelope itself.
  void supply(std::size_t component, std::shared_ptr<const Envelope> envelope) {
    components_[component].envelope = std::move(envelope);
  }
  /// Its tasks are charged to `meter`, unless that is null.
  void charge_to(Meter* meter) { meter_ = meter; }

  DrawBatch draw(const EnvelopeTask& task) {
    const Checkpoint no_checkpoint = [](Work) {};
    Meter own_meter(no_checkpoint);
    Meter& meter = meter_ != nullptr ? *meter_ : own_meter;
    auto& [problem, envelope, drawer] = components_[task.component];
    if (!envelope || envelope->recipe() != task.recipe) {
      envelope = build_envelope(problem, task.recipe, best_width(), meter);
    }
    // Draws from any other envelope would bias the estimate, with no other sign of it.
    if (envelope->log_upper() != task.log_upper) {
      throw std::logic_error("a worker has built another envelope from the same recipe");
    }
    if (!drawer) drawer = std::make_unique<Drawer>(problem, best_width());
    return drawer->draw(envelope, task.draws, meter);
  }

  // For a Dispatcher.

  std::string setup() const {
    std::vector<EnvelopeProblem> problems;
    problems.reserve(components_.size());
    for (const Component& component : components_) problems.push_back(*component.problem);
    return encode(problems);
  }

  explicit EnvelopeWorker(const std::string& setup) {
    for (EnvelopeProblem& problem : decode<std::vector<EnvelopeProblem>>(setup)) {
      add(std::make_shared<EnvelopeProblem>(std::move(problem)));
    }
  }

  void recover() {
    for (Component& component : components_) component.drawer.reset();
  }

 private:
  struct Component {
    std::shared_ptr<const EnvelopeProblem> problem;
    std::shared_ptr<const Envelope> envelope = {};
    std::unique_ptr<Drawer> drawer = {};
  };

  std::vector<Component> components_;
  Meter* meter_ = nullptr;
};

}  // namespace quadrat::internal
