#include "support/property.hpp"

#include <gtest/gtest-spi.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cmath>
#include <cstdlib>
#include <sstream>
#include <vector>

#include "formats/dimacs/dimacs_writer.hpp"

namespace quadrat::internal::testing {
namespace {

enum class Shape { clause, binary, unit, equivalence, xor_line, and_gate, if_then_else, majority };

template <class Number>
Number pick(Number first, Number last) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<Number>(first, last + 1));
}

void add_constraint(Formula& formula) {
  const auto literal = [&] {
    return Lit::from_index(pick<Var>(0, 2 * formula.variable_count - 1));
  };
  const auto literals = [&](int least, int most) {
    std::vector<Lit> list(pick(least, most));
    for (Lit& lit : list) lit = literal();
    return list;
  };
  const Lit out = literal();
  const Lit a = literal();
  const Lit b = literal();
  const Lit c = literal();
  ClauseList& clauses = formula.clauses;
  switch (*rc::gen::weightedElement<Shape>({{12, Shape::clause},
                                            {4, Shape::binary},
                                            {1, Shape::unit},
                                            {1, Shape::equivalence},
                                            {2, Shape::xor_line},
                                            {3, Shape::and_gate},
                                            {1, Shape::if_then_else},
                                            {1, Shape::majority}})) {
    case Shape::clause:
      return clauses.add(literals(3, 5));
    case Shape::binary:
      return clauses.add({a, b});
    case Shape::unit:
      return clauses.add({a});
    case Shape::equivalence:
      clauses.add({a, ~b});
      return clauses.add({~a, b});
    case Shape::xor_line:
      return formula.xors.add(literals(1, 8));
    case Shape::and_gate: {
      std::vector<Lit> negated_inputs = literals(2, 4);
      for (const Lit lit : negated_inputs) clauses.add({~out, ~lit});
      negated_inputs.push_back(out);
      return clauses.add(negated_inputs);
    }
    case Shape::if_then_else:
      clauses.add({~a, ~b, out});
      clauses.add({~a, b, ~out});
      clauses.add({a, ~c, out});
      return clauses.add({a, c, ~out});
    case Shape::majority:
      for (const auto& [first, second] : {std::pair{a, b}, {a, c}, {b, c}}) {
        clauses.add({~first, ~second, out});
        clauses.add({first, second, ~out});
      }
  }
}

Formula random_formula(Var max_variables) {
  Formula formula;
  formula.variable_count = std::max(pick<Var>(1, max_variables), pick<Var>(1, max_variables));
  for (Var count = pick<Var>(0, 3 * formula.variable_count / 2); count > 0; --count) {
    add_constraint(formula);
  }
  if (const int share = pick(0, 3); share > 0) {
    std::vector<Var>& projection = formula.projection.emplace();
    for (Var var = 0; var < formula.variable_count; ++var) {
      if (pick(0, 3) < share) projection.push_back(var);
    }
  }
  return formula;
}

double from_environment(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets it
  return value == nullptr ? 1 : std::stod(value);
}

}  // namespace

std::uint64_t test_seed() {
  return static_cast<std::uint64_t>(from_environment("QUADRAT_TEST_SEED"));
}

int scaled_runs(int runs) {
  return static_cast<int>(std::ceil(runs * from_environment("QUADRAT_TEST_SCALE")));
}

void for_random_formulas(int runs, Var max_variables,
                         const std::function<void(const Formula&, std::uint64_t seed)>& property) {
  const auto one_run = [&] {
    const Formula formula = random_formula(max_variables);
    const auto seed = pick<std::uint64_t>(0, 1000);
    RC_LOG() << "seed " << seed << "\n" << to_dimacs(formula);
    ::testing::TestPartResultArray failures;
    {
      const ::testing::ScopedFakeTestPartResultReporter intercept(&failures);
      property(formula, seed);
    }
    if (failures.size() > 0) RC_FAIL(::testing::PrintToString(failures.GetTestPartResult(0)));
  };

  rc::detail::TestParams parameters;
  parameters.seed = test_seed();
  parameters.maxSuccess = scaled_runs(runs);
  const auto result = rc::detail::checkTestable(one_run, rc::detail::TestMetadata{}, parameters);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

}  // namespace quadrat::internal::testing
