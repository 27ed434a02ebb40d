#include "hashing/nested_cells.hpp"

#include <gtest/gtest.h>

#include "preprocess/reduction.hpp"
#include "support/brute_force.hpp"
#include "support/formulas.hpp"
#include "support/property.hpp"

namespace quadrat::internal::testing {
namespace {

std::vector<Point> brute_force_points(const Formula& formula) {
  const Reduction reduction(formula);
  std::vector<Var> support = reduction.support();
  for (Var& var : support) var = reduction.original(var);
  std::vector<Point> points;
  for (const Assignment solution : solutions_on(formula, support)) {
    Point& point = points.emplace_back(support.size());
    for (std::size_t i = 0; i < support.size(); ++i) point[i] = (solution >> support[i] & 1U) != 0;
  }
  std::sort(points.begin(), points.end());
  return points;
}

/// Asks about levels in random order, so that each answer builds on what earlier ones left.
void check_cells(Worker& worker, const std::vector<Point>& solutions, const RandomStream& stream,
                 RandomStream questions, bool upset_costs = false) {
  const std::size_t width = worker.support().size();
  NestedHash hash(width, stream);
  NestedCells cells(worker, stream, NestedCells::Keep::models);
  cells.expect_to_rise_by(questions.below(4));
  for (int question = 0; question < 8; ++question) {
    if (upset_costs) worker.costs().per_solver_call = questions.below(2) == 0 ? 1 : 1e12;
    const std::size_t level = questions.below(width + 1);
    const std::uint64_t most = questions.below(40);
    std::vector<Point> expected = solutions;
    std::erase_if(expected,
                  [&](const Point& point) { return !hash.contains(point, width - level); });

    const std::optional<std::vector<Model>> models = cells.list(level, most);
    ASSERT_EQ(models.has_value(), expected.size() <= most);
    if (!models) continue;
    std::vector<Point> listed;
    for (const Model& model : *models) {
      Point& point = listed.emplace_back(width);
      for (std::size_t i = 0; i < width; ++i) point[i] = model[worker.support()[i]];
    }
    ASSERT_EQ(listed, expected);
  }
}

TEST(NestedCells, SolverAndScanListTheTrueCellAtEveryWidth) {
  for_random_formulas(200, 13, [](const Formula& formula, std::uint64_t seed) {
    const std::vector<Point> solutions = brute_force_points(formula);
    const auto check = [&](CellMethod method, VectorWidth width) {
      Workers workers = workers_for(formula, method, 1, width);
      for (std::uint64_t hash = 0; hash < 3; ++hash) {
        check_cells(workers.front(), solutions, RandomStream({.seed = seed}, hash),
                    RandomStream({.seed = seed, .attempt = 1}, hash));
      }
    };
    check(CellMethod::solver, best_width());
    for (const VectorWidth width : supported_widths()) check(CellMethod::scan, width);
  });
}

TEST(NestedCells, SwitchingBetweenSolverAndScanChangesNothing) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    Formula formula = random_3cnf(16, 30 + 2 * static_cast<unsigned>(seed), seed);
    formula.projection = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
    const std::vector<Point> solutions = brute_force_points(formula);
    Workers workers = workers_for(formula, CellMethod::automatic);
    for (std::uint64_t hash = 0; hash < 20; ++hash) {
      check_cells(workers.front(), solutions, RandomStream({.seed = seed}, hash),
                  RandomStream({.seed = seed, .attempt = 1}, hash), true);
    }
    EXPECT_GT(workers.front().solver().work(), 0);
    EXPECT_GT(workers.front().tester().work(), 0);
  }
}

TEST(NestedCells, TheSieveSkipsMostBlocksAndNoSolution) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    // More clauses than the sieve takes or fewer, and some that reach outside the support.
    const auto extra = static_cast<Var>(seed % 2 * 2);
    Formula formula = random_3cnf(40 + extra, 100 + 10 * static_cast<unsigned>(seed), seed);
    formula.projection = formula.all_variables();
    formula.projection->resize(40);
    Workers solving = workers_for(formula, CellMethod::solver);
    NestedCells by_solver(solving.front(), RandomStream({}, seed));
    for (const VectorWidth width : supported_widths()) {
      Workers scanning = workers_for(formula, CellMethod::scan, 1, width);
      NestedCells by_scan(scanning.front(), RandomStream({}, seed));
      for (const std::size_t dimension : {15, 16, 24}) {
        const std::size_t level = by_scan.deepest_level() - dimension;
        EXPECT_EQ(by_scan.size(level, 500), by_solver.size(level, 500));
      }
      const ScanCosts costs = scanning.front().costs().scan.value();
      EXPECT_LT(costs.per_point, costs.per_random_point() / 3);
    }
  }
}

TEST(NestedCells, SolverAndScanAgreeOnASupportOfSeveralWords) {
  const Formula formula = random_3cnf(200, 45, 1);
  Workers solving = workers_for(formula, CellMethod::solver);
  Workers scanning = workers_for(formula, CellMethod::scan);
  NestedCells by_solver(solving.front(), RandomStream({}, 0));
  NestedCells by_scan(scanning.front(), RandomStream({}, 0));
  const std::size_t width = by_scan.deepest_level();
  ASSERT_GT(width, 64);
  for (std::size_t dimension = 6; dimension <= 14; ++dimension) {
    EXPECT_EQ(by_solver.size(width - dimension, 1000), by_scan.size(width - dimension, 1000));
  }
  EXPECT_GT(by_scan.size(width - 14, 1000), 10);
}

}  // namespace
}  // namespace quadrat::internal::testing
