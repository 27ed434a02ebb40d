#include "queries/cover/covering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "preprocess/preprocess.hpp"
#include "preprocess/projected_cnf.hpp"
#include "queries/assumptions.hpp"
#include "queries/cover/coverage.hpp"
#include "queries/cover/problem.hpp"
#include "sat/solver/solver.hpp"

namespace quadrat::internal {
namespace {

/// Every model is repaired many times over, so fewer and shorter clauses are worth inprocessing.
ProjectedCnf formula_to_cover(Formula formula, const Options& options) {
  const Assumptions needed = formula.ruling_out_weightless();
  formula = assuming(std::move(formula), needed);
  const Techniques techniques = Techniques::of(options.support).keeping_projection();
  Reduction reduction = preprocess(formula, techniques, Effort::enough, options.progress).reduction;
  if (options.support != SupportMethod::arjun) return {formula, reduction};
  options.progress("simplifying further", 0, 0);
  const Work budget = std::min<Work>(20'000 * reduction.cnf().size(), 2'000'000'000);

  return {formula, inprocess(std::move(reduction), techniques, {budget}).reduction};
}

/// Renumbers the variables so that those with a projected literal come first, and returns how many
/// they are. The most constrained lead, since their tuples are the hardest to fit in later.
Var lead_with_features(ProjectedCnf& projected) {
  const Var count = projected.cnf.variable_count;
  std::vector<std::int64_t> urgency(count, -1);
  const std::vector<std::uint32_t> incidence = projected.cnf.incidence();
  for (const Lit lit : projected.literals) urgency[lit.var()] = incidence[lit.var()];
  urgency.back() = -1;  // it is always true

  std::vector<Var> order(count);
  std::iota(order.begin(), order.end(), Var{0});
  std::ranges::stable_sort(order, std::greater{}, [&](Var var) { return urgency[var]; });
  std::vector<Var> new_number(count);
  for (Var place = 0; place < count; ++place) new_number[order[place]] = place;

  ClauseList clauses;
  std::vector<Lit> renamed;
  for (const Clause clause : projected.cnf.clauses) {
    renamed.clear();
    for (const Lit lit : clause) renamed.push_back(lit.renamed(new_number[lit.var()]));
    normalise(renamed);
    clauses.add(renamed);
  }
  projected.cnf.clauses = std::move(clauses);
  for (Lit& lit : projected.literals) lit = lit.renamed(new_number[lit.var()]);
  projected.roles.clear();
  return static_cast<Var>(count - std::ranges::count(urgency, -1));
}

std::vector<Bits> solutions_of(std::span<const Model> models, std::size_t kept,
                               const ProjectedCnf& projected) {
  std::vector<Bits> solutions;
  for (const Model& model : models) {
    const auto is_true = [&](Lit lit) { return is_true_in(model, lit); };
    for (const Clause clause : projected.cnf.clauses) {
      if (std::ranges::none_of(clause, is_true))
        throw std::logic_error("a cover has a non-solution");
    }
    solutions.push_back(projected.solution_of(model));
  }
  // Models may differ in hidden variables alone.
  const auto others = solutions.begin() + static_cast<std::ptrdiff_t>(kept);
  std::sort(others, solutions.end());
  solutions.erase(std::unique(others, solutions.end()), solutions.end());
  return solutions;
}

std::vector<std::vector<Lit>> kept_literals(const CoverRequest& request, const Formula& formula,
                                            const ProjectedCnf& projected) {
  std::vector<std::vector<Lit>> rows;
  for (const std::vector<Lit>& row : request.kept) {
    std::vector<Lit>& literals = rows.emplace_back();
    for (const Lit lit : row) {
      if (!formula.is_projected(lit.var())) continue;
      const Lit own = projected.literals[formula.place_of(lit.var())];
      literals.push_back(lit.is_positive() ? own : ~own);
    }
  }
  if (!request.on_stale_row || rows.empty()) return rows;
  Solver solver(std::make_shared<const Cnf>(projected.cnf));
  if (solver.solve() != Verdict::satisfiable) return {};
  std::vector<std::vector<Lit>> valid;
  for (std::size_t place = 0; place < rows.size(); ++place) {
    if (solver.solve(rows[place]) == Verdict::satisfiable) {
      valid.push_back(std::move(rows[place]));
    } else {
      request.on_stale_row(place);
    }
  }
  return valid;
}

}  // namespace

void validate_strength(unsigned strength) {
  if (strength >= 1 && strength <= 3) return;
  throw std::invalid_argument(fmt::format("the strength must be 1, 2 or 3, not {}", strength));
}

Cover find_cover(Formula formula, const CoverRequest& request, const Options& options) {
  const std::size_t places = formula.projected_count();
  const auto without_indicators = [&](std::vector<Bits> solutions) {
    for (Bits& solution : solutions) solution.resize(places);
    return solutions;
  };
  const std::vector<ValuedWord> valued = add_value_indicators(
      formula, words_within(formula, formula.projected_variables()), request.most_values);
  ProjectedCnf projected = formula_to_cover(formula, options);
  const Var features = lead_with_features(projected);
  const CoverProblem problem{std::make_shared<const Cnf>(projected.cnf),
                             features,
                             request.strength,
                             options.cache_bytes,
                             options.progress,
                             kept_literals(request, formula, projected),
                             request.most_rows};
  const std::size_t kept = problem.kept.size();
  RandomStream random({options.seed, Purpose::covering}, 0);
  ModelRepair repair(projected.cnf);

  std::vector<Model> models = cover_by_first_fit(problem, repair, random);
  if (models.empty()) return {};
  options.remark(fmt::format("covered {} distinct variables of {}, with {} clauses, in {} models",
                             features, projected.cnf.variable_count, projected.cnf.clauses.size(),
                             models.size()));
  const std::vector<Bits> complete = solutions_of(models, kept, projected);
  const std::vector<Parameter> parameters = parameters_of(formula, valued);
  if (request.tell && request.most_rows != unlimited) {
    // A stream of its own, so that listening changes no answer.
    RandomStream aside({options.seed, Purpose::covering}, 1);
    request.tell(without_indicators(
        most_covering(complete, kept, request.most_rows, parameters, request.strength, aside)));
  }
  if (request.strength == 2) {
    const CoverSink pass_on = [&](std::span<const Model> some) {
      if (request.tell && some.size() <= request.most_rows)
        request.tell(without_indicators(solutions_of(some, kept, projected)));
    };
    models = shrink_cover_of_pairs(problem, std::move(models), repair, random, pass_on);
  }
  std::vector<Bits> solutions = solutions_of(models, kept, projected);
  if (request.most_rows == unlimited) return {without_indicators(std::move(solutions))};

  options.progress("measuring the coverage", 0, 0);
  solutions = most_covering(std::move(solutions), kept, request.most_rows, parameters,
                            request.strength, random);
  const Coverage coverage{count_tuples(solutions, parameters, request.strength),
                          count_tuples(complete, parameters, request.strength)};
  return {without_indicators(std::move(solutions)), coverage};
}

std::vector<Bits> find_any_cover(Formula formula, unsigned strength, const Options& options) {
  Options without_tables = options;
  without_tables.cache_bytes = 0;
  return find_cover(std::move(formula), {strength}, without_tables).solutions;
}

}  // namespace quadrat::internal
