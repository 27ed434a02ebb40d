#include "counter/search/search_engine.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "counter/exact_engine.hpp"
#include "counter/search/component_searches.hpp"

namespace quadrat::internal {
namespace {

SearchProblem search_problem(const Problem& problem) {
  const Reduction& reduction = problem.reduction;
  SearchProblem searched{reduction.cnf(), {}, reduction.complex_weights_by_variable(), {}};
  searched.may_round = problem.may_round;
  for (Var var = 0; var < searched.cnf.variable_count; ++var) {
    searched.counted.push_back(problem.is_counted(var) ? 1 : 0);
    searched.defined.push_back(problem.is_counted(var) && !reduction.is_in_support(var) ? 1 : 0);
  }
  return searched;
}

SearchSettings search_settings(const Problem& problem) {
  const Options& options = problem.options;
  // Only hashing is sure to take over, and not with weights or for a circuit.
  const bool may_give_up = options.engine == EngineChoice::automatic &&
                           problem.weights == WeightKind::none && !options.keeps_projection;
  return {.cache_bytes = options.cache_bytes,
          .keeps_trace = options.will_sample && problem.weights != WeightKind::complex,
          .trace_bytes = may_give_up ? options.cache_bytes : unlimited,
          .threads = options.threads,
          .remote_workers = options.remote_searchers,
          .may_branch_on_hidden = problem.may_branch_on_hidden};
}

class SearchEngine final : public ExactEngine {
 public:
  SearchEngine(const Problem& problem, const SearchSettings& settings)
      : ExactEngine(problem),
        options_(problem.options),
        workers_(settings.keeps_trace ? options_.threads : problem.options.worker_count()),
        search_(search_problem(problem), settings) {
    options_.progress(phase(), 0, 0);
    // An empty clause is a component with no variable and no solution.
    if (search_.is_refuted()) counted_.push_back(std::make_shared<CountedComponent>());
  }

  /// One search answers them all.
  void pose(const Question&) override {}

  void work(Work turn) override {
    // A unit of the search's work was measured to take 4/3 as long as one of hashing's.
    turn -= turn / 4;
    // A turn is for one worker. The search takes it for all workers but one, which it leaves to its
    // rivals.
    const unsigned workers = std::max(workers_, 2U) - 1;
    turn = std::min(turn, unlimited / workers) * workers;

    // Between slices it can report, and notice that its memory is used up.
    constexpr Work longest_slice = 100'000'000;
    for (is_stuck_ = false; turn > 0 && !search_.is_finished() && !is_stuck_;) {
      if (options_.engine == EngineChoice::exact || options_.keeps_projection) {
        options_.progress(phase(), counted_.size(), search_.components().size());
      }
      const Work slice = std::min(turn, longest_slice);
      is_stuck_ = !search_.grant(slice);
      collect_finished();
      turn -= slice;
    }
  }

  void keep_within(std::size_t bytes) override { search_.keep_within(bytes); }

  Forecast forecast() const override {
    return {.stage = search_.is_finished() ? Stage::solved : Stage::exploring,
            .is_stuck = is_stuck_};
  }

  const CountedComponents& counted_components() const override { return counted_; }

  Count count() override {
    options_.remark(fmt::format("counted by a search of {} units of work, {} of them in sequence",
                                search_.work(), search_.span()));
    return ExactEngine::count();
  }

 private:
  std::string_view phase() const {
    return options_.keeps_projection ? "compiling" : "counting exactly";
  }

  void collect_finished() {
    for (ComponentSearches::Component* component : search_.counted().subspan(counted_.size())) {
      auto& [count, is_satisfiable, circuit, is_rounded] = component->result.value();
      problem().has_rounded |= is_rounded;
      counted_.push_back(std::make_shared<CountedComponent>(
          CountedComponent{std::move(component->variables), component->problem.cnf.size(),
                           is_satisfiable, std::move(count), std::move(circuit)}));
    }
  }

  const Options& options_;
  unsigned workers_;
  ComponentSearches search_;
  CountedComponents counted_;
  bool is_stuck_ = false;
};

}  // namespace

std::unique_ptr<Engine> make_search_engine(Problem& problem, bool /*has_rivals*/) {
  return std::make_unique<SearchEngine>(problem, search_settings(problem));
}

}  // namespace quadrat::internal
