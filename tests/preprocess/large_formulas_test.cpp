// Large and easy formulas take work in step with their size.

#include <gtest/gtest.h>

#include <algorithm>

#include "preprocess/padoa.hpp"
#include "preprocess/preprocess.hpp"
#include "preprocess/techniques.hpp"
#include "sat/scan/propagator.hpp"
#include "support/brute_force.hpp"
#include "support/formulas.hpp"
#include "support/property.hpp"

namespace quadrat::internal::testing {
namespace {

/// Each variable implies its parent, which has so many children. With one, it is a chain.
Formula implication_tree(Var variables, Var children) {
  Formula formula;
  formula.variable_count = variables;
  for (Var var = 1; var < variables; ++var) {
    formula.clauses.add({Lit::positive((var - 1) / children), Lit::negative(var)});
  }
  return formula;
}

/// The first variable is true if and only if one of the others is.
Formula or_group(Var variables) {
  Formula formula = implication_tree(variables, variables);
  std::vector clause{Lit::negative(0)};
  for (Var var = 1; var < variables; ++var) clause.push_back(Lit::positive(var));
  formula.clauses.add(clause);
  return formula;
}

void add_conjunction(Formula& formula, Var first, Var second) {
  const Lit both = Lit::positive(formula.variable_count++);
  formula.clauses.add({Lit::positive(first), ~both});
  formula.clauses.add({Lit::positive(second), ~both});
  formula.clauses.add({Lit::negative(first), Lit::negative(second), both});
}

constexpr Techniques padoa_alone{.padoa = Techniques::Padoa::integrated, .local_padoa = true};

TEST(LargeFormulas, TheSupportOfATreeTakesTheSolverLinearWork) {
  for (const Var children : {1, 2}) {
    const auto work_for = [&](Var variables) {
      const Preprocessed result = preprocess(implication_tree(variables, children),
                                             Techniques::of(SupportMethod::arjun), Effort::full);
      EXPECT_EQ(result.reduction.support().size(), variables);
      return result.solver->work();
    };
    EXPECT_LT(work_for(12'000), 4 * work_for(3000));
  }
}

TEST(LargeFormulas, ACircuitIsLeftToTheScanOnlyIfItsSolutionsAreDense) {
  constexpr Var inputs = 40;
  Formula formula;
  formula.variable_count = inputs;
  formula.projection = formula.all_variables();
  for (Var gate = 0; gate < 80'000; ++gate)
    add_conjunction(formula, gate % (inputs - 1), formula.variable_count - 1);
  Techniques techniques = Techniques::of(SupportMethod::arjun);
  techniques.sweep_trial = true;
  const Preprocessed dense = preprocess(formula, techniques, Effort::enough);
  EXPECT_TRUE(dense.is_left_to_the_scan);
  EXPECT_EQ(dense.schedule->support().size(), inputs);

  for (Var var = 1; var < inputs; ++var)
    formula.clauses.add({Lit::negative(var - 1), Lit::positive(var)});
  EXPECT_FALSE(preprocess(formula, techniques, Effort::enough).is_left_to_the_scan);
}

TEST(LargeFormulas, DefinitionsAreFoundWhereverTheyAre) {
  constexpr Var tree = 6000;
  Formula formula = implication_tree(tree, 2);
  // Of two leaves with one parent.
  for (Var leaf = tree / 2 + 1; leaf + 1 < tree; leaf += 100) {
    add_conjunction(formula, leaf, leaf + 1);
  }
  EXPECT_EQ(preprocess(formula, padoa_alone, Effort::full).reduction.support().size(), tree);
}

TEST(LargeFormulas, ManySmallComponentsNeedNoSolver) {
  constexpr Var inputs = 4000;
  Formula formula;
  formula.variable_count = inputs;
  for (Var var = 0; var < inputs / 2; ++var) add_conjunction(formula, var, var + inputs / 2);
  const Preprocessed result = preprocess(formula, padoa_alone, Effort::full);
  EXPECT_EQ(result.reduction.support().size(), inputs);
  EXPECT_EQ(result.solver->loads(), 0);
}

TEST(LargeFormulas, LocalVerdictsHoldForTheWholeFormula) {
  for_random_formulas(1000, 10, [](const Formula& formula, std::uint64_t seed) {
    const std::size_t solutions = projected_solutions(formula).size();
    if (solutions == 0) return;
    Reduction reduction(formula);
    std::vector<Var> candidates = reduction.support();
    std::vector<Var> independent;
    const bool sees_all = seed % 4 == 0;
    test_padoa_locally(reduction, candidates, independent, sees_all ? 100'000 : seed % 41);
    EXPECT_TRUE(!sees_all || candidates.empty());

    const std::vector<Var> support = reduction.independent_support();
    EXPECT_EQ(solutions_on(formula, support).size(), solutions);
    for (const Var var : independent) {
      std::vector<Var> rest = support;
      std::erase(rest, reduction.original(var));
      EXPECT_LT(solutions_on(formula, rest).size(), solutions);
    }
  });
}

TEST(LargeFormulas, PropagationReadsALongClauseOnceForManyAssignments) {
  constexpr Var variables = 5000;
  const Cnf cnf = cnf_of(or_group(variables));
  const Occurrences occurrences(cnf);
  Propagator propagator(cnf, occurrences, best_width());
  propagator.set_active(Lanes::below(3));
  // Lane 0 has no parent, lane 1 has one child left, and lane 2 has none.
  propagator.assign(Lit::negative(0), Lanes::only(0));
  propagator.assign(Lit::positive(0), Lanes::only(1) | Lanes::only(2));
  propagator.assign(Lit::negative(1), Lanes::only(2));
  for (Var var = 2; var < variables; ++var) {
    propagator.assign(Lit::negative(var), Lanes::only(1) | Lanes::only(2));
  }
  propagator.propagate();
  EXPECT_TRUE(propagator[Lit::negative(variables - 1)][0] && propagator[Lit::positive(1)][1]);
  EXPECT_FALSE(propagator.active()[2]);
  EXPECT_LT(propagator.work(), 200 * variables);
}

TEST(LargeFormulas, PropagationStopsAtItsLimit) {
  const Cnf cnf = cnf_of(implication_tree(5000, 1));
  const Occurrences occurrences(cnf);
  Propagator propagator(cnf, occurrences, best_width());
  propagator.set_active(Lanes::all());
  propagator.assign(Lit::negative(0), Lanes::all());
  propagator.propagate(1000);
  EXPECT_TRUE(propagator[Lit::negative(1)].any());
  EXPECT_LT(propagator.work(), 1100);
}

TEST(LargeFormulas, TheSolverKeepsTheMeaningOfALongClause) {
  constexpr Var variables = 2600;
  const Formula formula = or_group(variables);
  Solver solver(std::make_shared<const Cnf>(cnf_of(formula)));
  for (Var spared = 0; spared < variables; spared += 113) {
    std::vector assumptions{Lit::positive(0)};
    for (Var var = 1; var < variables; ++var) {
      if (var != spared) assumptions.push_back(Lit::negative(var));
    }
    ASSERT_EQ(solver.solve(assumptions) == Verdict::satisfiable, spared != 0);
    EXPECT_TRUE(spared == 0 || solver.value(spared));
  }
  // Padoa's test copies the clause, whose pieces bring variables of their own.
  const auto cnf = std::make_shared<const Cnf>(cnf_of(formula));
  Solver other(cnf);
  std::vector<Var> children = formula.all_variables();
  std::erase_if(children, [](Var var) { return var < 3; });
  const Model model(variables);
  PadoaTest test(other, *cnf, model, children, {0, 1, 2});
  while (!test.is_finished()) test.test_next_together(3, PadoaTest::default_conflicts);
  EXPECT_EQ(test.defined(), std::vector<Var>{0});
}

}  // namespace
}  // namespace quadrat::internal::testing
