#include <algorithm>
#include <utility>
#include <vector>

#include "queries/best/optimisers.hpp"
#include "queries/plain_cnf.hpp"
#include "sat/cdcl/oracle.hpp"

namespace quadrat::internal {
namespace {

/// Ruin and recreate (Schrimpf and others, 2000). A move decides one costly literal false, lets
/// most others keep their values where they can, and decides the rest as cheaply as it can. The
/// oracle mends whatever that breaks.
class LocalSearch {
 public:
  LocalSearch(const Minimisation& problem, RandomStream random)
      : problem_(problem),
        random_(random),
        plain_(problem.formula()),
        cdcl_(*plain_.cnf()),
        oracle_(cdcl_) {
    std::vector<Minimisation::Term> terms = problem.terms();
    std::ranges::stable_sort(terms, std::greater(), &Minimisation::Term::cost);
    for (const Minimisation::Term& term : terms) costly_.push_back(plain_.literal(term.lit));
  }

  void run(Ranking& ranking, Meter& meter) {
    // It accepts a model that is no dearer than the one of so many moves ago (Burke and Bykov,
    // 2017).
    constexpr std::size_t memory = 50;
    std::vector<mpz_class> history;
    for (std::size_t move = 0; !costly_.empty() && !cdcl_.is_refuted(); ++move) {
      const Work before = cdcl_.work() + oracle_.work();
      const Work budget = 100'000 + 100 * plain_.cnf()->size();
      if (const std::optional<Model> next =
              try_move(history.empty() ? budget * (1 + move) : budget)) {
        const mpz_class cost =
            problem_.cost_of([&](Lit lit) { return is_true_in(*next, plain_.literal(lit)); });
        if (ranking.would_take(cost))
          ranking.offer(cost, plain_.solution_of(*next, problem_.formula()));
        history.resize(memory, cost);
        if (model_.empty() || cost <= std::max(cost_, history[move % memory])) {
          model_ = *next;
          cost_ = cost;
        }
        history[move % memory] = cost_;
      }
      meter.charge(cdcl_.work() + oracle_.work() - before + 50 * costly_.size() +
                   10 * model_.size());
    }
  }

 private:
  /// Those of the costly literals, in the order of deciding. It also sets the phases.
  std::vector<Var> plan_move() {
    for (Var var = 0; var < model_.size(); ++var) cdcl_.save_literal(Lit::of(var, model_[var]));
    std::vector<Var> kept;
    std::vector<Var> ruined;
    const std::uint64_t one_in = model_.empty() ? 1 : std::uint64_t{2} << random_.below(5);
    for (const Lit lit : costly_) {
      const bool is_ruined = random_.below(one_in) == 0;
      (is_ruined ? ruined : kept).push_back(lit.var());
      if (is_ruined) cdcl_.save_literal(~lit);
    }
    for (std::size_t left = kept.size(); left > 1; --left)
      std::swap(kept[left - 1], kept[random_.below(left)]);
    kept.insert(kept.end(), ruined.begin(), ruined.end());
    return kept;
  }

  std::optional<Model> try_move(Work budget) {
    std::vector<Var> order = plan_move();
    Bits is_listed(cdcl_.variable_count());
    for (const Var var : order) is_listed.set(var);
    for_each_set_bit(~is_listed, [&](std::size_t var) { order.push_back(static_cast<Var>(var)); });
    std::vector<Lit> paid = costly_;
    std::erase_if(paid, [&](Lit lit) { return model_.empty() || !is_true_in(model_, lit); });

    std::optional<Model> found;
    if (paid.empty() || cdcl_.decide(~paid[random_.below(paid.size())])) {
      oracle_.ask_for(order);
      if (oracle_.search(budget) == Verdict::satisfiable) found.emplace(cdcl_.variable_count());
    }
    for (Var var = 0; found && var < found->size(); ++var)
      (*found)[var] = cdcl_.is_true(Lit::positive(var));
    cdcl_.go_back_to(0);
    return found;
  }

  const Minimisation& problem_;
  RandomStream random_;
  PlainCnf plain_;
  CdclCore cdcl_;
  Oracle oracle_;
  /// The dearest come first.
  std::vector<Lit> costly_;
  Model model_;
  mpz_class cost_;
};

}  // namespace

void rank_by_local_search(const Minimisation& problem, RandomStream random, Ranking& ranking,
                          Meter& meter) {
  LocalSearch(problem, random).run(ranking, meter);
}

}  // namespace quadrat::internal
