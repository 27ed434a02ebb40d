#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/occurrences.hpp"
#include "counter/envelope/envelope.hpp"
#include "sat/cdcl/oracle.hpp"

namespace quadrat::internal {

/// Lower bounds from importance samples that never miss, after SampleCount (Gomes and others, IJCAI
/// 2007) and SampleSearch (Gogate and Dechter, 2011). A sample follows the envelope's chances, but
/// only between values that have both been seen in a model. So it gives a bound where hits are far
/// too rare: "Bounds of a stopped run" in docs/guarantees.md.
class ImportanceSampler {
 public:
  /// Any of its likely bounds is too high with a chance of at most `risk` in all.
  ImportanceSampler(std::shared_ptr<const EnvelopeProblem> problem, double risk,
                    const RandomStream& random);

  /// Works for about this long. A sample that is begun keeps its envelope.
  void work(const std::shared_ptr<const Envelope>& envelope, Work turn);

  /// It only rises, and is 0 until a model has been found.
  WideFloat likely_lower() const { return likely_lower_; }

 private:
  Work spent() const { return cdcl_.work() + oracle_.work() + other_work_; }
  void begin_sample(const std::shared_ptr<const Envelope>& envelope);
  void choose_next_value();
  /// Whether a model with the values so far and this literal is known. It is then in `other_`,
  /// unless flipping the variable in `model_` gives one.
  bool finds_model_with(Lit lit);
  void read_model(Model& model);
  WideFloat weight_of_model();
  /// Counts the sample under way as if it ended with the present model. Returns its estimate.
  WideFloat raise_bounds();

  std::shared_ptr<const EnvelopeProblem> problem_;
  double risk_;
  RandomStream random_;
  Occurrences occurrences_;
  CdclCore cdcl_;
  Oracle oracle_{cdcl_};
  Work other_work_ = 0;
  Work granted_ = 0;
  bool has_model_ = false;

  // The sample under way. Its values are on the trail, and `model_` has them too.
  std::shared_ptr<const Envelope> envelope_;
  Depth depth_ = 0;
  std::vector<std::uint32_t> words_;
  WideFloat chance_;
  Model model_;
  std::optional<Model> other_;

  std::vector<WideFloat> estimates_;
  WideFloat likely_lower_;
};

}  // namespace quadrat::internal
