#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <chrono>
#include <climits>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <thread>

#include "quadrat/quadrat.hpp"

namespace quadrat {
namespace {

using Numbers = std::vector<int>;

mpq_class count_of(const Formula& formula) { return Session(formula).count().value; }

TEST(PublicFormula, IsBuiltOrReadToTheSameEffect) {
  Formula built;
  built.add_clause({1, 2});
  built.add_clauses(Numbers{-1, 3, 0, 2, 3, 4, 0});
  built.add_xor({1, -2, 4});
  built.declare_variables(6);
  built.set_projection({5, 2, 1, 2});
  const Formula read =
      Formula::parse("p cnf 6 4\nc p show 1 2 5 0\n1 2 0 -1 3 0 2 3 4 0\nx 1 -2 4 0");
  for (const Formula& formula : {built, read}) {
    EXPECT_EQ(formula.variable_count(), 6);
    EXPECT_EQ(formula.projection(), (Numbers{1, 2, 5}));
    EXPECT_EQ(count_of(formula), 6);
  }
}

TEST(PublicFormula, EmptyThingsHaveTheirUsualMeaning) {
  Formula formula;
  EXPECT_EQ(count_of(formula), 1);
  EXPECT_EQ(Session(formula).sample(2), std::vector<Numbers>(2));
  formula.add_clause({1, 2});
  formula.set_projection({});
  EXPECT_EQ(count_of(formula), 1);
  Formula with_xor = formula;
  with_xor.add_xor({});
  EXPECT_EQ(count_of(with_xor), 0);
  EXPECT_EQ(count_of(formula), 1);
  formula.add_clause({});
  EXPECT_EQ(count_of(formula), 0);
}

TEST(PublicFormula, ABadArgumentChangesNothing) {
  Formula formula;
  formula.add_clause({1, 2});
  EXPECT_THROW(formula.add_clause({3, 0, 4}), std::invalid_argument);
  EXPECT_THROW(formula.add_clause({INT_MIN}), std::invalid_argument);
  EXPECT_THROW(formula.add_clauses(Numbers{-1, 0, 3}), std::invalid_argument);
  EXPECT_THROW(formula.add_clauses(Numbers{-1, 0, 50'000'001, 0}), std::invalid_argument);
  EXPECT_THROW(formula.add_xor({0}), std::invalid_argument);
  EXPECT_THROW(formula.declare_variables(-1), std::invalid_argument);
  for (const int variable : {-1, 0, 3}) {
    EXPECT_THROW(formula.set_projection({1, variable}), std::invalid_argument);
    EXPECT_THROW(formula.set_weights(variable, 2, 3), std::invalid_argument);
  }
  EXPECT_THROW(formula.set_weights(1, mpq_class(1, 0), 1), std::invalid_argument);
  EXPECT_EQ(formula.variable_count(), 2);
  EXPECT_EQ(count_of(formula), 3);
}

TEST(PublicFormula, WeightsNeedNotBeInLowestTerms) {
  Formula formula;
  formula.add_clause({1, 2});
  formula.set_weights(1, mpq_class(20, 100), mpq_class(-8, -10));
  EXPECT_EQ(count_of(formula), mpq_class(6, 5));
}

TEST(PublicFormula, WeightsAreThoseThatTheTextWouldGive) {
  Formula cachet = Formula::parse("p cnf 1 0\nw 1 0.25");
  cachet.add_clause({2});
  EXPECT_EQ(count_of(cachet), mpq_class(1, 2));
  EXPECT_TRUE(cachet.warnings().empty());
  cachet.set_projection({2});
  EXPECT_EQ(cachet.warnings().size(), 1);
  EXPECT_EQ(count_of(Formula::parse("1 2 0\nc p weight 1 heavy 0", {.unweighted = true})), 3);
}

TEST(PublicFormula, WaitsForAPipeUntilItIsCancelled) {
  const std::string path = ::testing::TempDir() + "quadrat-" + std::to_string(getpid()) + ".fifo";
  ASSERT_EQ(mkfifo(path.c_str(), S_IRWXU), 0);
  const auto later = [](const std::function<void()>& action) {
    return std::jthread([action] {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      action();
    });
  };
  std::stop_source source;
  const std::jthread canceller = later([&] { source.request_stop(); });
  EXPECT_THROW(Formula::load(path, {.stop = source.get_token()}), Cancelled);
  const std::jthread writer = later([&] { std::ofstream(path) << "1 2 0"; });
  EXPECT_EQ(count_of(Formula::load(path)), 3);
  std::filesystem::remove(path);
}

TEST(PublicFormula, LoadsAFileAndKeepsItsWarnings) {
  const std::string path = ::testing::TempDir() + "quadrat-" + std::to_string(getpid()) + ".cnf";
  std::ofstream(path) << "p cnf 3 2\n1 2 0\n";
  const Formula formula = Formula::load(path);
  EXPECT_EQ(count_of(formula), 6);
  ASSERT_EQ(formula.warnings().size(), 1);
  EXPECT_NE(formula.warnings()[0].find("declares 2 clauses"), std::string::npos);

  std::stop_source source;
  source.request_stop();
  EXPECT_THROW(Formula::load(path, {.stop = source.get_token()}), Cancelled);
  EXPECT_THROW(Formula::load(path + std::string(1, '\0') + "x"), std::invalid_argument);
  std::filesystem::remove(path);
  EXPECT_THROW(Formula::load(path), FileError);
  EXPECT_THROW(Formula::parse("p cnf 1 1\n2 0"), FileError);
}

TEST(PublicFormula, GivesTheConstantsOfSmtLibAndTheirValues) {
  const Formula formula = Formula::parse(
      "(declare-const p Bool) (declare-const x (_ BitVec 3)) (assert (= p (bvult x #b100)))");
  const std::vector<BitVector> constants = formula.constants();
  ASSERT_EQ(constants.size(), 2U);
  EXPECT_TRUE(constants[0].is_boolean);
  EXPECT_EQ(constants[1].name, "x");
  EXPECT_EQ(constants[1].variables, (std::vector{2, 3, 4}));

  const SampleOptions six{.assumptions = formula.literals({"x=6"})};
  const std::map<std::string, mpz_class> values{{"p", 0}, {"x", 6}};
  EXPECT_EQ(formula.values(Session(formula).sample(1, six).front()), values);
  EXPECT_THROW(formula.values(std::vector{2, 1}), std::invalid_argument);
}

Formula smokers() {
  Formula formula;
  formula.declare_variables(1);
  formula.add_discrete_variable("smoke", {"yes", "no"});
  formula.add_discrete_variable("cough", {"none", "mild", "bad"});
  formula.add_table({"smoke"}, {0.3, 0.7}, TableKind::conditional);
  formula.add_table({"smoke", "cough"}, {0.33, 0.33, 0.33, 0.9, 0.1, 0}, TableKind::conditional);
  return formula;
}

mpq_class exact_count(const Formula& formula, const std::vector<std::string>& assumed = {}) {
  return Session(formula, {.engine = Engine::exact}).count({formula.literals(assumed)}).value;
}

TEST(PublicFormula, MixesTablesWithClausesAndWeights) {
  Formula formula = smokers();
  EXPECT_EQ(exact_count(formula), 2);
  formula.add_xor(formula.literals({"smoke=yes", "cough=none"}));
  formula.add_clause({1});
  EXPECT_EQ(exact_count(formula), mpq_class(83, 100));
  formula.set_weights(formula.literals({"cough=bad"}).front(), 3, 1);
  formula.add_table({}, {0.5});
  EXPECT_EQ(exact_count(formula, {"-cough=none"}), mpq_class(1, 5));
  EXPECT_EQ(exact_count(Formula::parse(formula.dimacs())), exact_count(formula));
}

TEST(PublicFormula, GivesDiscreteVariablesAndTheirValues) {
  const Formula formula = smokers();
  const std::vector<DiscreteVariable> variables = formula.discrete_variables();
  ASSERT_EQ(variables.size(), 2U);
  EXPECT_EQ(variables[1].name, "cough");
  EXPECT_EQ(variables[1].values.back(), "bad");
  EXPECT_EQ(variables[1].indicators, (Numbers{4, 5, 6}));

  const Numbers sample = Session(formula).sample(1, {formula.literals({"cough=bad"})}).front();
  const std::map<std::string, std::string> values{{"cough", "bad"}, {"smoke", "yes"}};
  EXPECT_EQ(formula.discrete_values(sample), values);
  EXPECT_THROW(formula.discrete_values(Numbers{2, 3}), std::invalid_argument);
}

TEST(PublicFormula, IsUnchangedByABadVariableOrTable) {
  using Refused = std::invalid_argument;
  Formula formula = smokers();
  const std::string before = formula.dimacs();
  EXPECT_THROW(formula.add_discrete_variable("smoke", {"a"}), Refused);
  EXPECT_THROW(formula.add_discrete_variable("", {"a"}), Refused);
  EXPECT_THROW(formula.add_discrete_variable("age", {}), Refused);
  EXPECT_THROW(formula.add_discrete_variable("age", {"old", ""}), Refused);
  EXPECT_THROW(formula.add_discrete_variable("age", {"old", "old"}), Refused);
  EXPECT_THROW(formula.add_table({"age"}, {1}), Refused);
  EXPECT_THROW(formula.add_table({"smoke", "smoke"}, {1, 1, 1, 1}), Refused);
  EXPECT_THROW(formula.add_table({"smoke"}, {1, 1, 1}), Refused);
  for (const double entry : {-1.0, std::nan(""), HUGE_VAL})
    EXPECT_THROW(formula.add_table({"smoke"}, {1, entry}), Refused);
  EXPECT_THROW(formula.add_table({"smoke"}, {0.5, 0.48}, TableKind::conditional), Refused);
  EXPECT_THROW(formula.add_table({}, {1}, TableKind::conditional), Refused);
  EXPECT_THROW(formula.set_name(2, "smoker"), Refused);
  EXPECT_EQ(formula.dimacs(), before);
  EXPECT_EQ(formula.add_discrete_variable("age", {"old"}), Numbers{7});
}

TEST(PublicFormula, AddsToANetworkThatWasReadAndLoadsItsEvidence) {
  Formula formula = Formula::parse("MARKOV 2 2 3 1 2 0 1 6 1 2 3 4 5 6");
  EXPECT_THROW(formula.add_discrete_variable("1", {"a"}), std::invalid_argument);
  formula.add_table({"0"}, {1, 10});
  EXPECT_EQ(exact_count(formula, {"1=2"}), 63);

  const std::string path = testing::TempDir() + "evidence-" + std::to_string(getpid());
  std::ofstream(path) << "2 1 2 0 0\n";
  EXPECT_EQ(formula.load_evidence(path), formula.literals({"1=2", "0=0"}));
  EXPECT_THROW(Formula().load_evidence(path), FileError);
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace quadrat
