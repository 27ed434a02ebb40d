#include "counter/walk/walk_engine.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "core/parallel/thread_pool.hpp"
#include "counter/walk/support_walk.hpp"

namespace quadrat::internal {
namespace {

constexpr std::size_t largest_support = 48;
/// The blocks are cut into so many pieces at most, whose totals are kept for samples.
constexpr unsigned most_piece_bits = 12;

class WalkEngine final : public Engine {
 public:
  explicit WalkEngine(const Problem& problem)
      : problem_(problem), random_({problem.options.seed, Purpose::walk_draws}, 0) {}

  void pose(const Question& question) override {
    const auto* request = std::get_if<SampleRequest>(&question);
    samples_wanted_ = request != nullptr ? std::max<std::uint64_t>(request->samples, 1) : 0;
  }

  void work(Work turn) override {
    constexpr double share_for_forecast = 1.0 / 32;
    granted_ += static_cast<double>(turn);
    const double delay = 3e7 + 3000 * static_cast<double>(problem_.reduction.cnf().size());
    if (granted_ < delay || problem_.schedule->support().size() > largest_support) return;
    if (!points_) set_up();
    walk_until(share_for_forecast * granted_);
    // The forecast may be wrong, so it is looked at again and again.
    while (!is_finished() && spent_ + work_left() <= granted_) {
      problem_.options.progress("walking the support", pieces_done(), totals_.size());
      walk_until(spent_ + std::clamp(work_left(), 1e6, 1e8));
    }
  }

  Forecast forecast() const override {
    if (!is_finished()) return {};
    // Each piece that has a sample is walked again, by one thread.
    const auto pieces = static_cast<double>(totals_.size());
    const auto batch = static_cast<double>(std::min(samples_wanted_, largest_batch));
    return {Stage::ready,
            batch > 0 ? 1000 + spent_ * problem_.options.threads / std::max(pieces, batch) : 0};
  }

  bool is_committed() const override { return false; }

  Count count() override {
    problem_.options.remark("counted by a walk of the support");
    const mpq_class total = std::accumulate(totals_.begin(), totals_.end(), mpz_class());
    return {total, true, has_solutions(), total, total};
  }

  SamplingMethod sample(std::uint64_t samples, const ModelSink& sink) override {
    const mpz_class total = std::accumulate(totals_.begin(), totals_.end(), mpz_class());
    if (total == 0) throw has_solutions() ? weightless_solutions() : NoSolutions();
    for (std::uint64_t batch = 0; samples > 0; samples -= batch) {
      batch = std::min(samples, largest_batch);
      if (!sink(draw(batch, total))) break;
    }
    return SamplingMethod::listing;
  }

 private:
  static constexpr std::uint64_t largest_batch = 1U << 14U;

  struct Walker {
    explicit Walker(const SupportPoints& points) : walk(points) {}

    SupportWalk walk;
    /// The pieces are dealt round robin. This many of its own are finished.
    std::uint64_t done = 0;
    bool has_solutions = false;
    Work other_work = 0;
    mpz_class lanes;

    double spent() const { return static_cast<double>(walk.work() + other_work); }
  };

  /// A sample is the solution at which the running total of the weights passes a uniform number.
  struct Target {
    mpz_class number;
    Model* model;
  };

  void set_up() {
    std::vector<std::optional<WholeWeight>> weights;
    for (const auto& weight : problem_.reduction.complex_weights_by_variable())
      weights.push_back(weight ? std::optional(as_real(*weight)) : std::nullopt);
    points_.emplace(problem_.schedule, std::move(weights));
    totals_.resize(std::size_t{1} << std::min(points_->block_bits(), most_piece_bits));
    while (walkers_.size() < std::min<std::size_t>(problem_.options.threads, totals_.size())) {
      walkers_.emplace_back(*points_);
      begin_piece(walkers_.back().walk, piece_for(walkers_.size() - 1));
    }
    pool_.emplace(walkers_.size());
  }

  /// An odd factor scatters the pieces, so that the first few are typical.
  std::size_t piece_for(std::uint64_t turn) const { return (turn + 1) * 2531 % totals_.size(); }
  std::uint64_t piece_length() const {
    return (std::uint64_t{1} << points_->block_bits()) / totals_.size();
  }
  void begin_piece(SupportWalk& walk, std::size_t piece) const {
    walk.begin(piece * piece_length(), (piece + 1) * piece_length());
  }

  void walk_until(double limit) {
    if (limit <= spent_ || is_finished()) return;
    pool_->run(pool_->size(), [&](unsigned number) {
      Walker& walker = walkers_[number];
      const auto turn = [&] { return number + walker.done * walkers_.size(); };
      while (turn() < totals_.size() && walker.spent() < limit) {
        throw_if_cancelled();
        if (walker.walk.step(static_cast<Work>(limit - walker.spent()) + 100'000)) {
          points_->weigh(walker.walk.solutions(), walker.lanes);
          totals_[piece_for(turn())] += walker.lanes * walker.walk.weight();
          walker.has_solutions = true;
          walker.other_work += 60 + points_->work_to_weigh();
        }
        if (!walker.walk.has_ended()) continue;
        ++walker.done;
        begin_piece(walker.walk, piece_for(turn()));
      }
    });
    for (const Walker& walker : walkers_) spent_ = std::max(spent_, walker.spent());
  }

  std::uint64_t pieces_done() const {
    std::uint64_t done = 0;
    for (const Walker& walker : walkers_) done += walker.done;
    return done;
  }
  bool is_finished() const { return points_ && pieces_done() == totals_.size(); }
  bool has_solutions() const { return std::ranges::any_of(walkers_, &Walker::has_solutions); }

  double work_left() const {
    auto done = static_cast<double>(pieces_done());
    for (const Walker& walker : walkers_)
      done += walker.walk.progress() / static_cast<double>(piece_length());
    return done > 0 ? spent_ * (static_cast<double>(totals_.size()) - done) / done : HUGE_VAL;
  }

  std::vector<Model> draw(std::size_t samples, const mpz_class& total) {
    std::vector<Model> models(samples);
    std::vector<Target> targets;
    targets.reserve(samples);
    for (Model& model : models) targets.push_back({random_.below(total), &model});
    std::ranges::sort(targets, {}, &Target::number);
    mpz_class passed;
    std::span<const Target> rest = targets;
    for (std::size_t piece = 0; !rest.empty(); passed += totals_[piece++]) {
      const mpz_class end = passed + totals_[piece];
      const auto within = std::ranges::lower_bound(rest, end, {}, &Target::number) - rest.begin();
      find_targets(piece, passed, rest.first(within));
      rest = rest.subspan(within);
    }
    return models;
  }

  void find_targets(std::size_t piece, mpz_class passed, std::span<const Target> targets) {
    SupportWalk& walk = walkers_.front().walk;
    mpz_class lanes;
    const auto total_below = [&](unsigned lane) -> mpz_class {
      points_->weigh(walk.solutions() & Lanes::below(lane), lanes);
      return passed + lanes * walk.weight();
    };
    for (begin_piece(walk, piece); !targets.empty();) {
      if (walk.has_ended()) throw std::logic_error("a piece has lost some of its solutions");
      if (!walk.step(unlimited)) continue;
      const mpz_class end = total_below(Lanes::count);
      for (; !targets.empty() && targets.front().number < end; targets = targets.subspan(1)) {
        unsigned lane = 0;
        for (unsigned stride = Lanes::count / 2; stride > 0; stride /= 2)
          lane += total_below(lane + stride) <= targets.front().number ? stride : 0;
        *targets.front().model = walk.model(lane);
      }
      passed = end;
    }
  }

  const Problem& problem_;
  /// It only runs on, so no sample shares a draw with another.
  RandomStream random_;
  std::uint64_t samples_wanted_ = 0;
  double granted_ = 0;
  /// By the walker that has done most.
  double spent_ = 0;
  std::optional<SupportPoints> points_;
  std::deque<Walker> walkers_;
  std::optional<ThreadPool> pool_;
  std::vector<mpz_class> totals_;
};

}  // namespace

std::unique_ptr<Engine> make_walk_engine(Problem& problem, bool /*has_rivals*/) {
  return std::make_unique<WalkEngine>(problem);
}

}  // namespace quadrat::internal
