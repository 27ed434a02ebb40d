#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/parallel/dispatcher.hpp"
#include "counter/counted_components.hpp"
#include "counter/envelope/ibound_search.hpp"
#include "counter/envelope/worker.hpp"

namespace quadrat::internal {

struct RejectionSettings {
  std::uint64_t seed = 1;
  unsigned threads = 1;
  /// The most variables of a table. Tests lower it, so that small formulas split buckets.
  unsigned max_i_bound = widest_table;
  /// For the tables of all components, with those being built.
  std::size_t bytes = std::size_t{1} << 30U;
  /// Workers in other processes, if there are any.
  RemoteWorkers* remote_workers = nullptr;
};

/// The components that a sampler draws from itself, and those that another engine has counted.
struct Division {
  std::vector<std::size_t> own;
  CountedComponents left_out;
  /// The count of those that are left out.
  mpz_class factor = 1;
};

/// Rejection sampling from an envelope for each component of a problem. An accepted draw is called
/// a hit. It replaces an envelope by a tighter one whenever that pays.
///
/// Every draw is new, and all that is decided about it is decided before it is made.
class RejectionSampler {
 public:
  /// Receives draws in order, with the envelope that they came from.
  using Sink = std::function<void(const DrawBatch&, const Envelope&)>;
  using Watcher = std::function<void(std::size_t component, const DrawBatch&, const Envelope&)>;

  /// The checkpoint gets the work of one worker. It is called on the caller's thread, and may look
  /// at the searches. No clause may be empty.
  RejectionSampler(const EnvelopeProblem& whole, const RejectionSettings& settings,
                   Checkpoint checkpoint);
  RejectionSampler(const RejectionSampler&) = delete;
  RejectionSampler& operator=(const RejectionSampler&) = delete;

  std::size_t size() const { return components_.size(); }
  const std::vector<Var>& variables(std::size_t component) const {
    return components_[component].variables;
  }
  const IBoundSearch& search(std::size_t component) const { return components_[component].search; }

  /// Leaves out as much as it can of what is `offered`.
  Division divide(const CountedComponents& offered, Var variable_count) const;
  /// Gives the component an envelope if it has none, as all that follows needs one. Returns false
  /// if none fits the limits.
  bool ensure_envelope(std::size_t component);

  /// Draws until there are exactly so many hits, knowing that `later` more will be wanted. If the
  /// component has no solution, this goes on forever or throws NoSolutions.
  void draw(std::size_t component, std::uint64_t hits, const Sink& sink, std::uint64_t later = 0);
  /// Sets the components' variables to an exact sample in each model: Theorem 6 of
  /// docs/guarantees.md.
  void sample(std::span<const std::size_t> components, std::span<Model> models,
              std::uint64_t later = 0);

  /// The expected work for one hit from each of the components.
  double work_per_hit(std::span<const std::size_t> components) const;
  /// Draws until each has had so many hits, so that `work_per_hit` is more than a guess.
  void find_first_hits(std::span<const std::size_t> components, std::uint64_t hits,
                       std::uint64_t later);
  /// Spends up to about `budget` on tighter envelopes for so many hits from each component, and on
  /// measuring what a hit costs.
  void tune(std::span<const std::size_t> components, std::uint64_t hits, Work budget);

  /// Unless it is empty, the watcher sees all that the sinks do.
  void watch(Watcher watcher) { watcher_ = std::move(watcher); }
  /// Puts off any tightening that would take it beyond this, until it is given more.
  void keep_within(std::size_t bytes) { bytes_for_now_ = bytes; }
  /// Must be called after a cancellation, before it draws again.
  void recover();

 private:
  struct Component {
    /// For each of its variables, the number in the whole problem.
    std::vector<Var> variables;
    IBoundSearch search;
    std::size_t bytes = 0;
  };

  void split(const EnvelopeProblem& whole);
  bool pays_to_tighten(std::size_t component, double hits) const;
  void tighten(std::size_t component);
  /// Returns the number of hits.
  std::uint64_t draw_on_workers(std::size_t component, std::uint64_t wanted, const Sink& sink);

  RejectionSettings settings_;
  Checkpoint checkpoint_;
  Meter meter_{checkpoint_};
  std::vector<Component> components_;
  std::vector<EnvelopeWorker> workers_;
  std::optional<Dispatcher<EnvelopeWorker>> dispatcher_;
  std::size_t bytes_held_ = 0;
  std::size_t bytes_for_now_ = unlimited;
  std::uint64_t tasks_dealt_ = 0;
  Watcher watcher_;
};

}  // namespace quadrat::internal
