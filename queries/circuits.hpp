#pragma once

#include <map>
#include <optional>

#include "portfolio/pipeline.hpp"
#include "queries/reasoner.hpp"

namespace quadrat::internal {

/// The options of a pipeline that is to compile.
inline Options keeping_projection(Options options) {
  options.keeps_projection = options.will_sample = true;
  return options;
}

/// The circuits of a session: one for its formula, and one for the latest assumptions.
///
/// The formula's own serves all assumptions and weights, but may be far harder to make than any one
/// answer. So it gets about as much work as starting afresh has cost, and no more.
class Circuits {
 public:
  /// Both must outlive it. The formula may change only along with `clear` or `note_new_weights`.
  Circuits(const Formula& formula, const Options& options) : formula_(formula), options_(options) {}

  /// One that is finished and can answer under the assumptions, or null.
  Reasoner* find(const Assumptions& assumptions);
  /// The same, if a pass over it is cheaper than the last fresh start was. One that `counts` needs
  /// exact numbers, which can be long.
  Reasoner* find_if_quicker(const Assumptions& assumptions, bool counts);

  /// Notes work that the formula's own circuit would have saved.
  void note_fresh_start(double work, bool was_exact);
  /// Before another fresh start: works on that circuit for as long as has been noted.
  void catch_up(const Assumptions& assumptions);

  /// Works on the circuit for just these assumptions. It is sure to finish if `work` is unlimited.
  Reasoner* compile(const Assumptions& assumptions, Work work);

  /// Takes a circuit that has been compiled under these assumptions.
  void adopt(const Assumptions& assumptions, std::shared_ptr<const Circuit> circuit) {
    kept_[assumptions].finished.emplace(formula_, std::move(circuit));
  }
  /// The finished one that serves most questions, with its assumptions. It may be null.
  std::pair<const Circuit*, Assumptions> most_general() const;

  void note_new_weights();
  void drop_unfinished();
  void clear();

 private:
  struct Entry {
    std::unique_ptr<Pipeline> under_way;
    std::optional<Reasoner> finished;
  };

  bool serves(const Assumptions& compiled, const Assumptions& assumptions) const;

  const Formula& formula_;
  const Options& options_;
  std::map<Assumptions, Entry> kept_;
  double credit_ = 0;
  std::optional<double> last_fresh_start_;
};

}  // namespace quadrat::internal
