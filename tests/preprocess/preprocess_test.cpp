#include "preprocess/preprocess.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>

#include "support/brute_force.hpp"
#include "support/formulas.hpp"
#include "support/property.hpp"

namespace quadrat::internal::testing {
namespace {

/// Every model of the reduced formula, by a search of the test's own.
void for_each_model(const Cnf& cnf, Var next, Assignment values,
                    const std::function<void(Assignment)>& visit) {
  for (const Clause clause : cnf.clauses) {
    const auto is_false = [&](Lit lit) {
      return lit.var() < next && ((values >> lit.var() & 1U) != 0) != lit.is_positive();
    };
    if (std::ranges::all_of(clause, is_false)) return;
  }
  if (next == cnf.variable_count) return visit(values);
  for_each_model(cnf, next + 1, values, visit);
  for_each_model(cnf, next + 1, values | Assignment{1} << next, visit);
}

Assignment extend(const Reduction& reduction, Assignment model, Assignment free_values) {
  std::vector<Column> columns(reduction.original_variable_count());
  for (Var var = 0; var < reduction.cnf().variable_count; ++var) {
    columns[reduction.original(var)] = model >> var & 1U;
  }
  for (const Var var : reduction.free_variables()) {
    columns[var] = free_values & 1U;
    free_values >>= 1U;
  }
  reduction.extend(columns);
  Assignment extended = 0;
  for (Var var = 0; var < columns.size(); ++var) extended |= (columns[var] & 1U) << var;
  return extended;
}

/// The reduction's invariant: count and projected solutions are the user's.
void expect_same_solutions(const Formula& formula, Reduction reduction) {
  reduction.compact();
  if (const std::optional<Model> known = reduction.known_model()) {
    const auto is_true = [&](Lit lit) { return (*known)[lit.var()] == lit.is_positive(); };
    for (const Clause clause : reduction.cnf().clauses)
      EXPECT_TRUE(std::ranges::any_of(clause, is_true));
  }
  const std::size_t free_count = reduction.free_variables().size();
  const Assignment support = mask_of(reduction.support());
  const Assignment projection = mask_of(formula.projected_variables());
  std::set<Assignment> points;
  std::set<Assignment> extended;
  for_each_model(reduction.cnf(), 0, 0, [&](Assignment model) {
    points.insert(model & support);
    for (Assignment free_values = 0; free_values >> free_count == 0; ++free_values) {
      const Assignment full = extend(reduction, model, free_values);
      ASSERT_TRUE(satisfies(formula, full));
      extended.insert(full & projection);
    }
  });
  const std::set<Assignment> expected = projected_solutions(formula);
  EXPECT_EQ(points.size() << free_count, expected.size());
  EXPECT_EQ(extended, expected);

  const std::vector<Var> independent = reduction.independent_support();
  EXPECT_EQ(mask_of(independent) & ~projection, 0);
  EXPECT_EQ(solutions_on(formula, independent).size(), expected.size());
}

mpq_class weighted_count_of(const Reduction& reduction) {
  std::set<Assignment> points;
  const Assignment support = mask_of(reduction.support());
  for_each_model(reduction.cnf(), 0, 0, [&](Assignment model) { points.insert(model & support); });
  const auto weights = reduction.complex_weights_by_variable();
  mpq_class count = 0;
  for (const Assignment point : points) {
    mpq_class weight = reduction.factor();
    for (Var var = 0; var < weights.size(); ++var) {
      if (weights[var])
        weight *= weights[var]->of(Lit::of(var, (point >> var & 1U) != 0)).as_real();
    }
    count += weight;
  }
  return count;
}

constexpr std::array switches{
    &Techniques::units,       &Techniques::equivalences, &Techniques::probing, &Techniques::gates,
    &Techniques::elimination, &Techniques::simulation,   &Techniques::backbone};

Reduction reduce(const Formula& formula, const Techniques& techniques,
                 Effort effort = Effort::full) {
  return preprocess(formula, techniques, effort).reduction;
}

TEST(Preprocess, EachTechniqueAloneKeepsTheSolutions) {
  for_random_formulas(300, 9, [](const Formula& formula, std::uint64_t) {
    for (const auto technique : switches) {
      Techniques techniques;
      techniques.*technique = true;
      expect_same_solutions(formula, reduce(formula, techniques));
    }
    for (const auto padoa : {Techniques::Padoa::simple, Techniques::Padoa::integrated}) {
      expect_same_solutions(formula, reduce(formula, {.padoa = padoa}));
    }
  });
}

TEST(Preprocess, AnyCombinationKeepsTheSolutions) {
  for_random_formulas(1000, 11, [](const Formula& formula, std::uint64_t seed) {
    Techniques techniques{.padoa = static_cast<Techniques::Padoa>(seed % 3)};
    for (std::size_t i = 0; i < switches.size(); ++i)
      techniques.*switches[i] = (seed >> i & 1U) != 0;
    expect_same_solutions(formula, reduce(formula, techniques));
  });
}

TEST(Preprocess, TheDefaultKeepsTheSolutionsAtEveryEffort) {
  for_random_formulas(600, 12, [](const Formula& formula, std::uint64_t seed) {
    expect_same_solutions(formula, reduce(formula, Techniques::of(SupportMethod::arjun),
                                          static_cast<Effort>(seed % 3)));
  });
}

TEST(Preprocess, InprocessingKeepsTheSolutionsAndTheirWeightsOnAnyBudget) {
  for_random_formulas(800, 11, [](const Formula& plain, std::uint64_t seed) {
    const Formula formula = weighted(plain, seed);
    // Often from the formula as it was read, which leaves the passes most to do.
    Techniques techniques = Techniques::of(SupportMethod::arjun);
    Reduction reduction = seed % 4 == 0 ? reduce(formula, techniques) : Reduction(formula);
    if (seed % 3 == 0)
      techniques = {.elimination = seed % 2 == 0,
                    .vivification = seed % 5 < 3,
                    .sparsification = seed % 5 > 1};
    for (unsigned pass = 0; pass < 2; ++pass) {
      const Work budget =
          std::array<Work, 5>{0, 5000, 50'000, 500'000, 1'000'000'000}[(seed / 7 + pass) % 5];
      reduction = inprocess(std::move(reduction), techniques, {budget, pass}).reduction;
      expect_same_solutions(formula, reduction);
      EXPECT_EQ(formula.multiplier * weighted_count_of(reduction), weighted_count(formula));
    }
  });
}

TEST(Preprocess, SparsificationKeepsTheClausesThatRefuteAFormula) {
  const Formula formula = parse("1 2 0  3 4 0  3 -4 0  -3 4 0  -3 -4 0");
  expect_same_solutions(
      formula, inprocess(Reduction(formula), {.sparsification = true}, {1'000'000'000}).reduction);
}

TEST(Preprocess, SearchShortensAndRemovesWhatPropagationCannot) {
  // The first eight say that 1 is true, or 2. So 6 can leave the ninth, and then that can go.
  const Formula formula = parse(
      "1 2 3 4 5 0  1 2 3 4 -5 0  1 2 3 -4 5 0  1 2 3 -4 -5 0  1 2 -3 4 5 0  1 2 -3 4 -5 0 "
      "1 2 -3 -4 5 0  1 2 -3 -4 -5 0  1 2 6 0");
  const auto after = [&](const Techniques& techniques) {
    return inprocess(Reduction(formula), techniques, {1'000'000'000}).reduction.cnf();
  };
  EXPECT_EQ(after({.vivification = true}).size(), 9 * 2);
  EXPECT_EQ(after({.sparsification = true}).clauses.size(), 8);
}

TEST(Preprocess, NoVariableOfAMinimalSupportCanGo) {
  for_random_formulas(400, 10, [](const Formula& formula, std::uint64_t seed) {
    const auto method = static_cast<SupportMethod>(seed % 5);
    const std::vector<Var> support =
        reduce(formula, Techniques::of(method), Effort::minimal).independent_support();
    EXPECT_TRUE(is_minimal_support(formula, support));
  });
}

TEST(Preprocess, TheIntegratedSearchFindsWhatTheSimpleOneDoes) {
  for_random_formulas(300, 14, [](const Formula& formula, std::uint64_t) {
    EXPECT_EQ(reduce(formula, Techniques::of(SupportMethod::padoa)).independent_support(),
              reduce(formula, Techniques::of(SupportMethod::simple)).independent_support());
  });
}

TEST(Preprocess, AnUnsatisfiableFormulaHasTheEmptySupport) {
  Formula formula = pigeonhole(5);
  formula.variable_count += 3;
  for (int method = 0; method < 5; ++method) {
    const Techniques techniques = Techniques::of(static_cast<SupportMethod>(method));
    EXPECT_EQ(reduce(formula, techniques).independent_support(), std::vector<Var>{});
  }
}

TEST(Preprocess, EachTechniqueDoesItsJob) {
  const auto support_size = [](std::string_view dimacs, const Techniques& techniques) {
    return reduce(parse(dimacs), techniques).support().size();
  };
  EXPECT_EQ(support_size("1 0 -1 2 0 -2 3 4 0", {.units = true}), 2);
  EXPECT_EQ(support_size("-1 2 0 -2 3 0 -3 1 0 1 4 0", {.equivalences = true}), 2);
  // Making 1 true fails, and making 4 either true or false makes 5 true.
  EXPECT_EQ(support_size("-1 2 0 -1 3 0 -1 -2 -3 0 4 5 0 -4 5 0 2 3 4 0",
                         {.units = true, .probing = true}),
            3);
  // 1 holds in every model, which no single propagation shows.
  EXPECT_EQ(
      support_size("1 2 3 0 1 2 -3 0 1 -2 3 0 1 -2 -3 0 2 3 0", {.units = true, .backbone = true}),
      2);
}

TEST(Preprocess, LogicThatConstrainsNothingSetsItsInputsFree) {
  const Reduction reduction =
      reduce(parse("-3 1 0 -3 2 0 3 -1 -2 0\nx 3 4 5 0"), {.gates = true, .elimination = true});
  EXPECT_EQ(reduction.free_variables().size(), 3);
  EXPECT_TRUE(reduction.cnf().clauses.empty());
}

TEST(Preprocess, CheapCellsAndPlainIndependenceNeedNoSolver) {
  const Formula formula = random_3cnf(40, 20, 1);
  const Techniques techniques = Techniques::of(SupportMethod::arjun);
  EXPECT_EQ(preprocess(formula, techniques, Effort::enough).solver->loads(), 0);
  EXPECT_EQ(preprocess(formula, techniques, Effort::full).solver->loads(), 0);
}

TEST(Preprocess, ABoundedEffortGivesUpOnAHardFormula) {
  const Preprocessed result =
      preprocess(pigeonhole(12), Techniques::of(SupportMethod::arjun), Effort::enough);
  EXPECT_FALSE(result.reduction.is_refuted());
  EXPECT_LT(result.solver->work(), 2e9);
}

// Random quadratic equations, with a few solutions among four million points.
TEST(Preprocess, TheScanFindsAFirstSolutionThatIsTooHardForTheSolver) {
  constexpr Var inputs = 22;
  Formula formula;
  formula.variable_count = inputs;
  for (Var a = 0; a < inputs; ++a) {
    for (Var b = 0; b < a; ++b) {
      const Lit both = Lit::positive(formula.variable_count++);
      formula.clauses.add({~both, Lit::positive(a)});
      formula.clauses.add({~both, Lit::positive(b)});
      formula.clauses.add({both, Lit::negative(a), Lit::negative(b)});
    }
  }
  RandomStream random({}, 0);
  for (Var equation = 0; equation < inputs - 2; ++equation) {
    std::vector<Lit> terms;
    for (Var var = 0; var < formula.variable_count; ++var) {
      if (random.below(2) == 0) terms.push_back(Lit::positive(var));
    }
    if (random.below(2) == 0) terms.front() = ~terms.front();
    formula.xors.add(terms);
  }
  const Preprocessed result =
      preprocess(formula, Techniques::of(SupportMethod::arjun), Effort::full);
  EXPECT_FALSE(result.reduction.is_refuted());
  EXPECT_LE(result.reduction.support().size(), inputs);
}

}  // namespace
}  // namespace quadrat::internal::testing
