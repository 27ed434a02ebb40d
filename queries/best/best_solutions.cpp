#include "queries/best/best_solutions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <list>
#include <map>
#include <utility>

#include "core/parallel/pausable.hpp"
#include "core/parallel/thread_pool.hpp"
#include "core/places.hpp"
#include "quadrat/errors.hpp"
#include "queries/best/optimisers.hpp"

namespace quadrat::internal {
namespace {

/// Turns rankings into answers. An exact weight can be long, so each is worked out only once.
class BestAnswers {
 public:
  explicit BestAnswers(const Minimisation& problem) : problem_(problem) {}

  bool is_news(const Ranking& ranking) const {
    return !ranking.entries().empty() &&
           (ranking.bound() != bound_ ||
            !std::ranges::equal(ranking.entries(), values_, {}, {},
                                [](auto& each) -> auto& { return each.first; }));
  }

  Best answer_for(const Ranking& ranking) {
    Best best{.is_by_weight = problem_.is_by_weight(), .is_optimal = ranking.is_final()};
    std::erase_if(values_,
                  [&](const auto& each) { return !ranking.entries().contains(each.first); });
    for (const Ranking::Entry& entry : ranking.entries()) {
      throw_if_cancelled();
      const auto [known, is_new] = values_.try_emplace(entry);
      if (is_new) known->second = problem_.value_of(entry.second, entry.first);
      const std::vector<Lit> literals = projected_literals(problem_.formula(), entry.second);
      best.solutions.push_back({std::vector<int>(literals.size()), known->second});
      std::ranges::transform(literals, best.solutions.back().literals.begin(), &Lit::dimacs);
    }
    if (best.is_by_weight) {
      std::ranges::stable_sort(best.solutions, std::greater(), &Best::Solution::value);
      best.rounding_error = problem_.rounding_error();
    }
    best.bound = problem_.bound_of(bound_ = ranking.bound());
    return best;
  }

 private:
  const Minimisation& problem_;
  /// Of the last answer.
  std::map<Ranking::Entry, mpq_class> values_;
  mpz_class bound_;
};

/// An optimiser that works in turns, on a ranking of its own.
class Entrant {
 public:
  Entrant(const char* name, std::size_t places, std::function<void(Ranking&, Meter&)> optimise)
      : name_(name), ranking_(places) {
    turns_.assign([this, optimise = std::move(optimise)] {
      const Checkpoint checkpoint = std::bind_front(&Pausable::charge, &turns_);
      Meter meter(checkpoint);
      optimise(ranking_, meter);
    });
  }

  const char* name() const { return name_; }
  const Ranking& ranking() const { return ranking_; }
  void work(const Ranking& shared, Work turn) {
    ranking_.merge(shared);
    has_ended_ = has_ended_ || turns_.run_for(turn);
  }

 private:
  const char* name_;
  Ranking ranking_;
  bool has_ended_ = false;
  /// It is declared last, so that its job ends before the ranking does.
  Pausable turns_;
};

bool suits_circuit(const Minimisation& problem) {
  return problem.table_costs().empty() && std::ranges::all_of(problem.terms(), [&](auto& term) {
           return problem.formula().is_projected(term.lit.var());
         });
}

std::list<Entrant> entrants_for(const Minimisation& problem, std::size_t places,
                                const Options& options) {
  std::list<Entrant> entrants;
  if (suits_cost_network(problem)) {
    const RandomStream random({options.seed, Purpose::neighbourhoods}, 0);
    entrants.emplace_back(
        "branch and bound", places,
        std::bind_front(rank_by_cost_network, std::cref(problem), options.cache_bytes, random));
  } else if (suits_local_search(problem)) {
    const RandomStream random({options.seed, Purpose::local_search}, 0);
    entrants.emplace_back("local search", places,
                          std::bind_front(rank_by_local_search, std::cref(problem), random));
  }
  constexpr std::size_t many_places = 16;
  if (places >= many_places && problem.table_costs().empty() && !suits_circuit(problem))
    entrants.emplace_back("listing", places, std::bind_front(rank_by_listing, std::cref(problem)));
  entrants.emplace_back("cores", places, std::bind_front(rank_by_cores, std::cref(problem)));
  return entrants;
}

class BestRace {
 public:
  BestRace(const Minimisation& problem, const Formula& formula, const Assumptions& assumptions,
           std::size_t places, const Options& options, Circuits& circuits)
      : problem_(problem),
        formula_(formula),
        assumptions_(assumptions),
        options_(options),
        circuits_(circuits),
        suits_circuit_(suits_circuit(problem)),
        ranking_(places),
        entrants_(entrants_for(problem, places, options)),
        pool_(static_cast<unsigned>(entrants_.size() + 1)) {
    if (suits_circuit_) use_circuit(circuits.find(assumptions));
  }

  const Ranking& ranking() const { return ranking_; }

  void play_round() {
    constexpr Work shortest_turn = 1'000'000;
    constexpr Work longest_turn = 200'000'000;
    const Work turn = std::clamp(elapsed_ / 2, shortest_turn, longest_turn);
    // Preprocessing cannot pause, so the others have about as long first.
    const bool compiles =
        suits_circuit_ && elapsed_ > 50'000'000 + 3000 * formula_.size_as_clauses();
    Reasoner* compiled = nullptr;
    const auto work = [&](unsigned member) {
      if (member < entrants_.size())
        return std::next(entrants_.begin(), member)->work(ranking_, turn);
      compiled = circuits_.compile(assumptions_, turn);
    };
    const auto members = static_cast<unsigned>(entrants_.size() + (compiles ? 1 : 0));
    if (options_.threads > 1) pool_.run(members, work);
    for (unsigned member = 0; options_.threads == 1 && member < members; ++member) work(member);
    elapsed_ += turn;
    for (const Entrant& entrant : entrants_) {
      if (ranking_.is_final()) return;
      ranking_.merge(entrant.ranking());
      if (ranking_.is_final())
        options_.remark(fmt::format("the last step of the proof was by {}", entrant.name()));
    }
    if (!ranking_.is_final()) use_circuit(compiled);
  }

 private:
  void use_circuit(const Reasoner* reasoner) {
    if (reasoner == nullptr) return;
    rank_by_circuit(problem_, *reasoner->circuit(), excluded_literals(formula_, assumptions_),
                    ranking_);
    options_.remark("the best solutions were read off a circuit");
  }

  const Minimisation& problem_;
  const Formula& formula_;
  const Assumptions& assumptions_;
  const Options& options_;
  Circuits& circuits_;
  bool suits_circuit_;
  Ranking ranking_;
  std::list<Entrant> entrants_;
  ThreadPool pool_;
  Work elapsed_ = 0;
};

Minimisation problem_of(Formula formula, const BestRequest& request) {
  if (request.make_objective) formula.objective = request.make_objective(formula);
  return Minimisation(formula);
}

}  // namespace

Best best_solutions(const Formula& formula, const Assumptions& assumptions,
                    const BestRequest& request, const Options& options, Circuits& circuits) {
  const Minimisation problem = problem_of(assuming(formula, assumptions), request);
  BestRace race(problem, formula, assumptions, request.count, options, circuits);
  BestAnswers answers(problem);
  for (; !race.ranking().is_final(); race.play_round()) {
    throw_if_cancelled();
    options.progress("optimising", 0, 0);
    if (request.tell && answers.is_news(race.ranking()))
      request.tell(answers.answer_for(race.ranking()));
  }
  if (race.ranking().entries().empty())
    throw NoSolutions(formula.weights ? "the formula has no solutions that weigh anything"
                                      : "the formula has no solutions");
  return answers.answer_for(race.ranking());
}

}  // namespace quadrat::internal
