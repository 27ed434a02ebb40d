// Decision diagrams, and all questions about formulas with gates, beside brute force.

#include <gtest/gtest.h>

#include "circuit/enumerator.hpp"
#include "circuit/whole_weights.hpp"
#include "core/gates/gate_clauses.hpp"
#include "core/gates/sum_diagram.hpp"
#include "core/places.hpp"
#include "counter/diagram/diagram_race.hpp"
#include "counter/diagram/single_sum.hpp"
#include "counter/diagram/variable_orders.hpp"
#include "formats/formula_data.hpp"
#include "preprocess/sum_simplification.hpp"
#include "quadrat/session.hpp"
#include "support/brute_force.hpp"
#include "support/gates.hpp"
#include "support/property.hpp"

namespace quadrat::internal::testing {
namespace {

Formula over(Var variables) {
  Formula formula;
  formula.variable_count = variables;
  return formula;
}

Formula gated(const Formula& plain, std::uint64_t seed) {
  Formula formula = with_random_gates(plain, seed);
  RandomStream random({seed}, 1);
  if (seed % 2 == 0) return formula;
  formula.weights.emplace();
  for (const Var var : formula.all_variables())
    formula.weights->set(var,
                         {mpq_class(mpq_class(random.below(6)) / 3), mpq_class(random.below(6))});
  return formula;
}

/// Each row and column of the square has exactly one true cell.
Formula permutations(Var side) {
  Formula formula = over(side * side);
  for (Var line = 0; line < 2 * side; ++line) {
    std::vector<Lit> cells;
    for (Var k = 0; k < side; ++k)
      cells.push_back(Lit::positive(line < side ? line * side + k : k * side + line - side));
    formula.require(formula.gates.count_within(cells, 1, 1));
  }
  return formula;
}

TEST(Diagram, HasTheProjectedSolutionsUnderEveryOrder) {
  for_random_formulas(600, 10, [](const Formula& plain, std::uint64_t seed) {
    const Formula formula = gated(plain, seed);
    const SingleOutput gates(formula);
    const WholeWeights weights(formula);
    for (const std::vector<Var>& order : variable_orders(formula, gates)) {
      const Diagram diagram = build_diagram(formula, gates, order, 100'000, [](Work, auto&) {});
      EXPECT_EQ(formula.multiplier * weights.scale * diagram.count(weights.literals),
                weighted_count(formula));
      const Circuit circuit = diagram.circuit();
      std::set<Assignment> listed;
      for (Enumerator all(circuit, {}); const Bits* const solution = all.next();)
        EXPECT_TRUE(listed.insert(assignment_of(projected_literals(formula, *solution))).second);
      EXPECT_EQ(listed, projected_solutions(formula));
    }
  });
}

TEST(Diagram, IsGivenUpOnlyIfNoOrderFits) {
  const Formula formula = permutations(8);
  DiagramRace roomy(formula, 64U << 20U);
  const Diagram* const diagram = roomy.work(1e12);
  ASSERT_NE(diagram, nullptr);
  EXPECT_EQ(diagram->count({}), 40'320);
  EXPECT_EQ(DiagramRace(formula, 1U << 14U).work(1e12), nullptr);
}

TEST(Bdd, CollectingGarbageKeepsTheRootsAndTheirCanonicalForm) {
  constexpr Var variables = 1000;
  Bdd bdd(1U << 22U, [](Work) {});
  // From the top down, each step copies all that it has so far.
  std::array roots{Bdd::zero};
  for (Var var = 0; var < variables; ++var) roots[0] = bdd.differ(roots[0], bdd.variable(var));
  ASSERT_GT(bdd.size(), 400'000U);
  bdd.collect_garbage_if_due(roots);
  EXPECT_EQ(bdd.size(), variables + 1);
  Bdd::Edge again = Bdd::zero;
  for (Var var = variables; var-- > 0;) again = bdd.differ(bdd.variable(var), again);
  EXPECT_EQ(again, roots[0]);
}

TEST(SumDiagram, LargeCoefficientsTakeTheSquareRootOfAllSubsets) {
  constexpr std::size_t terms = 20;
  RandomStream random({1}, 0);
  for (const unsigned bits : {30, 100}) {
    BoundedSum sum;
    std::vector<mpz_class> totals{0};
    for (std::size_t term = 0; term < terms; ++term) {
      const mpz_class coefficient = (mpz_class(random.below(1U << 30U)) << (bits - 30)) + 1;
      sum.coefficients.push_back(coefficient);
      for (std::size_t place = totals.size(); place-- > 0;)
        totals.emplace_back(totals[place] + coefficient);
    }
    sum.least = totals[totals.size() / 2] / 3;
    sum.most = sum.least + (mpz_class(5) << bits);
    Bdd bdd(1U << 20U, [](Work) {});
    const MakeChoice choose = [&](std::size_t place, Lit then, Lit otherwise) {
      return bdd.node(static_cast<Bdd::Level>(place), then, otherwise);
    };
    const auto root =
        sum_diagram(sum, Bdd::one, choose, [](std::size_t nodes) { return nodes < 20'000; });
    ASSERT_TRUE(root);
    const Diagram diagram{std::move(bdd), *root, over(terms).all_variables(), terms};
    EXPECT_EQ(diagram.count({}), std::ranges::count_if(totals, [&](const mpz_class& total) {
                return total >= sum.least && total <= sum.most;
              }));
  }
}

TEST(SingleSum, MatchesBruteForceWithWeightsAndUnits) {
  int answered = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    RandomStream random({seed}, 0);
    Formula formula = over(12);
    std::vector<Netlist::Term> terms;
    for (Var var = 1; var < 12; ++var)
      terms.push_back({mpz_class(random.below(9)) - 3, Lit::positive(var)});
    const mpz_class least = random.below(8);
    formula.require(formula.gates.sum_within(terms, least, mpz_class(least + random.below(30))));
    for (auto left = random.below(3); left > 0; --left)
      formula.clauses.add({Lit::from_index(static_cast<Var>(random.below(24)))});
    formula.weights.emplace();
    for (Var var = 0; var < seed % 12; ++var)
      formula.weights->set(var, {mpq_class(random.below(5)), 3});
    const WholeWeights weights(formula);
    const std::optional<mpz_class> whole =
        count_single_sum(formula, weights.literals, 1U << 20U, unlimited);
    if (!whole) continue;
    ++answered;
    EXPECT_EQ(weights.scale * *whole, weighted_count(formula)) << seed;
  }
  EXPECT_GT(answered, 100);
}

TEST(GateClauses, AddersKeepTheCountWhereADiagramIsTooLarge) {
  constexpr Var terms = 17;
  RandomStream random({2}, 0);
  for (const int width : {0, 40'000, 10'000'000}) {
    Formula formula = over(terms);
    std::vector<Netlist::Term> sum;
    mpz_class least;
    for (Var var = 0; var < terms; ++var) {
      sum.push_back({mpz_class(1 + random.below(100'000)), Lit::of(var, var % 3 > 0)});
      if (var % 2 == 0) least += sum.back().coefficient;
    }
    formula.require(formula.gates.sum_within(sum, least, mpz_class(least + width)));
    Session clauses(FormulaAccess::wrap(with_gates_as_clauses(formula).formula),
                    {.engine = quadrat::Engine::exact});
    EXPECT_EQ(clauses.count().value, weighted_count(formula));
  }
}

TEST(SumSimplification, FoldsFixedAndEquivalentLiterals) {
  // The first 10 variables are true, and the others are equal in pairs.
  Formula formula = over(40);
  std::vector<Lit> all;
  for (Var var = 0; var < 40; ++var) {
    all.push_back(Lit::positive(var));
    if (var < 10) formula.clauses.add({all.back()});
    if (var >= 10) formula.clauses.add({~all.back(), Lit::positive(var ^ 1U)});
  }
  formula.require(formula.gates.count_within(all, {}, 19));
  const std::optional<Formula> shorter = with_shorter_sums(formula);
  ASSERT_TRUE(shorter);
  EXPECT_EQ(shorter->gates.inputs(shorter->gates.required().at(0).var()).size(), 15U);
  EXPECT_EQ(Session(FormulaAccess::wrap(formula)).count().value, 1 + 15 + 105 + 455 + 1365);
}

TEST(GateQuestions, AgreeWithBruteForceWhicheverEngineAnswers) {
  for_random_formulas(500, 9, [](const Formula& plain, std::uint64_t seed) {
    const Formula formula = gated(plain, seed);
    const mpq_class count = weighted_count(formula);
    const std::set<Assignment> solutions = projected_solutions(formula);
    // The second has no diagram, and so works on the clauses.
    for (const auto engine : {quadrat::Engine::automatic, quadrat::Engine::tables}) {
      Session session(FormulaAccess::wrap(formula), {.seed = seed, .threads = 1, .engine = engine});
      EXPECT_EQ(session.count().value, count);
      EXPECT_EQ(Session(session.simplify().formula).count().value, count);
      EXPECT_EQ(Session(quadrat::Formula::parse(session.formula().dimacs())).count().value, count);
      std::vector<Var> support;
      for (const int number : session.support()) support.push_back(number - 1);
      EXPECT_EQ(solutions_on(formula, support).size(), solutions.size());
      if (count == 0) continue;
      const bool full = seed % 3 == 0;
      for (const std::vector<int>& sample : session.sample(5, SampleOptions{.full = full})) {
        std::vector<Lit> literals(sample.size());
        std::ranges::transform(sample, literals.begin(), Lit::from_dimacs);
        const Assignment drawn = assignment_of(literals);
        EXPECT_TRUE(full ? satisfies(formula, drawn) : solutions.contains(drawn));
        EXPECT_GT(weight_of(formula, drawn), 0);
      }
    }
  });
}

}  // namespace
}  // namespace quadrat::internal::testing
