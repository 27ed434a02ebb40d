#include "sat/solver/solver.hpp"

#include <gtest/gtest.h>

#include <chrono>
#include <stdexcept>
#include <thread>

#include "core/cancellation.hpp"
#include "core/random.hpp"
#include "preprocess/padoa.hpp"
#include "quadrat/errors.hpp"
#include "sat/solver/temporary_constraints.hpp"
#include "support/formulas.hpp"

namespace quadrat::internal::testing {
namespace {

std::shared_ptr<const Cnf> shared_cnf_of(const Formula& formula) {
  auto cnf = std::make_shared<Cnf>();
  cnf->variable_count = formula.variable_count;
  cnf->clauses = formula.clauses;
  return cnf;
}

int count_models(Solver& solver, Var variables) {
  int models = 0;
  for (unsigned bits = 0; bits < 1U << variables; ++bits) {
    std::vector<Lit> assumptions;
    for (Var var = 0; var < variables; ++var) {
      assumptions.push_back(Lit::of(var, (bits >> var & 1U) != 0));
    }
    models += solver.solve(assumptions) == Verdict::satisfiable ? 1 : 0;
  }
  return models;
}

TEST(Solver, LoadsOnFirstUse) {
  Solver solver(shared_cnf_of(parse("p cnf 2 2\n1 0\n-1 -2 0\n")));
  solver.focus_on({0});
  EXPECT_EQ(solver.loads(), 0);
  ASSERT_EQ(solver.solve(), Verdict::satisfiable);
  EXPECT_EQ(solver.model(), Model(2, 0b01));
  EXPECT_EQ(solver.loads(), 1);
}

TEST(Solver, ALimitHoldsForOneCallOnly) {
  Solver solver(shared_cnf_of(pigeonhole(7)));
  EXPECT_EQ(solver.solve_within_conflicts({}, 10), Verdict::unknown);
  EXPECT_EQ(solver.solve({}, 1), Verdict::unknown);
  EXPECT_EQ(solver.solve(), Verdict::unsatisfiable);
}

TEST(Solver, SurvivesSimplifyingAnUnsatisfiableFormula) {
  Solver solver(shared_cnf_of(parse("p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n")));
  solver.focus_on({0, 1});
  for (int round = 0; round < 3; ++round) {
    TemporaryConstraints constraints(solver);
    constraints.add_xor({0, 1}, true);
    solver.drop_fixed_variables_later();
    EXPECT_EQ(solver.solve(), Verdict::unsatisfiable);
  }
}

TEST(Solver, RetiredConstraintsLeaveNoTraceOnALongRun) {
  const Formula formula = parse("p cnf 200 2\n1 2 0\n3 4 5 6 0\n");
  Solver solver(shared_cnf_of(formula));
  solver.focus_on(formula.all_variables());
  RandomStream random({}, 0);
  for (int round = 0; round < 60; ++round) {
    TemporaryConstraints constraints(solver);
    constraints.add_clause({Lit::negative(0)});
    std::vector<Lit> assumptions{constraints.clauses_hold()};
    const std::vector<Bits> rows{random.bits(200), random.bits(200), random.bits(200)};
    for (const Bits& row : rows) {
      std::vector<Var> variables;
      for_each_set_bit(row, [&](std::size_t var) { variables.push_back(static_cast<Var>(var)); });
      assumptions.push_back(constraints.add_xor(variables, true));
    }
    ASSERT_EQ(solver.solve(assumptions), Verdict::satisfiable);
    for (const Bits& row : rows) EXPECT_EQ((solver.model() & row).count() % 2, 1);
    EXPECT_FALSE(solver.value(0));
    if (round % 20 == 10) {
      EXPECT_EQ(count_models(solver, 6), 3 * 15);
    }
  }
  EXPECT_GT(solver.loads(), 1);
}

TEST(Solver, ItsSharedClausesFollowFromTheFormulaWhateverItWasAsked) {
  std::size_t shared_clauses = 0;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Formula formula = random_3cnf(60, 200, seed);
    const auto cnf = shared_cnf_of(formula);
    Solver solver(cnf);
    ASSERT_EQ(solver.solve(), Verdict::satisfiable);
    const Model model = solver.model();
    for (PadoaTest test(solver, *cnf, model, {}, formula.all_variables()); !test.is_finished();) {
      test.test_next_together(8, PadoaTest::default_conflicts);
    }
    solver.focus_on(formula.all_variables());
    RandomStream random({.seed = seed}, 0);
    for (int round = 0; round < 3; ++round) {
      TemporaryConstraints constraints(solver);
      constraints.add_clause({Lit::of(round, !model[round])});
      std::vector<Lit> assumptions{constraints.clauses_hold()};
      for (Var row = 0; row < 14; ++row) {
        const auto other = static_cast<Var>(random.below(10));
        assumptions.push_back(
            constraints.add_xor({row, 14 + row, 30 + other, 40 + other, 59 - other}, true));
        solver.solve(assumptions);
      }
    }
    Solver sceptic(cnf);
    const ClauseList taught = solver.shared_clauses();
    for (const Clause shared : taught) {
      std::vector<Lit> negation;
      for (const Lit lit : shared) negation.push_back(~lit);
      EXPECT_EQ(sceptic.solve(negation), Verdict::unsatisfiable) << seed;
    }
    shared_clauses += taught.size();
  }
#ifdef QUADRAT_LATER_SOLVER
  EXPECT_EQ(shared_clauses, 0U);
#else
  EXPECT_GT(shared_clauses, 100U);
#endif
}

TEST(Solver, TheRetiredCopyLeavesTheOriginalFormula) {
  const auto cnf = shared_cnf_of(parse("p cnf 3 3\n1 -3 0\n2 -3 0\n-1 -2 3 0\n"));
  Solver solver(cnf);
  {
    const std::vector<Var> candidates{0, 1, 2};
    const Model model(3);
    PadoaTest test(solver, *cnf, model, {}, candidates);
    while (!test.is_finished()) test.test_next_together(3, PadoaTest::default_conflicts);
    EXPECT_EQ(test.defined(), std::vector<Var>{2});
  }
  EXPECT_EQ(count_models(solver, 3), 4);
  EXPECT_EQ(solver.loads(), 1);
}

// Otherwise all would be right but slower, and no other test would tell.
TEST(Solver, TheIntegratedSearchPassesItsSelfTest) { EXPECT_TRUE(Solver::can_find_defined()); }

TEST(Solver, RefusesTheIntegratedSearchWhereTheLibraryWouldAbort) {
  Solver solver(shared_cnf_of(parse("p cnf 2 1\n1 2 0\n")));
  solver.focus_on({0});
  EXPECT_THROW(solver.find_defined({}, {}, 2, 500), std::logic_error);
}

/// A batch that never ends by itself: its second test has to refute a large pigeonhole formula.
class EndlessBatch : public ::testing::Test {
 protected:
  EndlessBatch() {
    solver.add_variables(2 * copy_offset);
    for (const Var offset : {Var{0}, copy_offset}) {
      solver.add_clause({Lit::positive(fixed + offset)});
      for (const Clause clause : pigeons.clauses) {
        std::vector<Lit> weakened{Lit::positive(hopeless + offset)};
        for (const Lit lit : clause) weakened.push_back(lit.renamed(lit.var() + offset));
        solver.add_clause(weakened);
      }
    }
    for (const Var var : {unconstrained, hopeless, fixed}) {
      const Lit equal = solver.add_indicator();
      solver.add_clause({~equal, Lit::negative(var), Lit::positive(var + copy_offset)});
      solver.add_clause({~equal, Lit::positive(var), Lit::negative(var + copy_offset)});
      links.push_back({var, equal});
    }
  }

  std::vector<Var> search() { return solver.find_defined({}, links, copy_offset, 1U << 30U); }

  const Formula pigeons = pigeonhole(20);
  const Var fixed = pigeons.variable_count;
  const Var hopeless = fixed + 1;
  const Var unconstrained = fixed + 2;
  const Var copy_offset = fixed + 3;
  Solver solver{std::make_shared<Cnf>()};
  std::vector<Link> links;
};

TEST_F(EndlessBatch, EndsWhenCancelled) {
  std::stop_source source;
  const CancellationScope scope(source.get_token());
  const std::jthread canceller([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    source.request_stop();
  });
  EXPECT_THROW(search(), Cancelled);
}

}  // namespace
}  // namespace quadrat::internal::testing
