// Saved formulas, and circuits as input.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/trials.hpp"

namespace quadrat::internal::testing {
namespace {

const Formula& contents_of(const quadrat::Formula& formula) {
  return FormulaAccess::contents(formula);
}

TEST(SavedFormula, IsReadBackWithItsSolutionsWeightsAndCircuit) {
  for_random_models(200, [](ModelTrial& trial) {
    Session session = trial.session();
    const bool compiles = trial.seed % 2 == 0;
    if (compiles) session.compile({trial.seed % 4 == 0 ? trial.assumptions : std::vector<int>()});
    const quadrat::Formula back = quadrat::Formula::parse(session.save());
    EXPECT_EQ(contents_of(back).compiled.has_value(), compiles);
    EXPECT_EQ(ModelTrial::solutions_of(trial.restricted(contents_of(back))), trial.solutions);
    EXPECT_EQ(quadrat::Formula::parse(back.save()).save(), back.save());
    Session again(back, {.engine = quadrat::Engine::exact});
    EXPECT_EQ(again.count({trial.assumptions}).value, total_of(trial.solutions));
  });
}

/// Any nesting of AND and OR, so that most are no d-DNNF. With `decides`, all are, but seldom
/// smooth.
class RandomNnf {
 public:
  RandomNnf(std::uint64_t seed, bool decides) : random_({seed}, 0), decides_(decides) {
    models_ = add_node({1, 2, 3, 4, 5, 6});
  }

  /// Bit i is set if the assignment i is a model.
  std::uint64_t models() const { return models_; }
  std::string text() const { return text_; }
  static std::uint64_t models_of(int literal) {
    std::uint64_t models = 0;
    for (unsigned each = 0; each < 64; ++each)
      models |= std::uint64_t{each >> (std::abs(literal) - 1) & 1U} << each;
    return literal > 0 ? models : ~models;
  }

 private:
  std::uint64_t add_node(std::vector<int> variables) {
    const int own = ++nodes_;
    const char kind = variables.empty() || random_.below(7) == 0 ? "tttf"[random_.below(4)]
                                                                 : "ooa"[random_.below(3)];
    text_ += fmt::format("{} {} 0\n", kind, own);
    std::uint64_t models = kind == 'a' || kind == 't' ? ~std::uint64_t{0} : 0;
    if (kind == 't' || kind == 'f') return models;
    std::swap(variables.back(), variables[random_.below(variables.size())]);
    const int decided = variables.back();
    variables.pop_back();
    for (const int side : {1, -1}) {
      std::vector<int> own_variables = variables;
      if (kind == 'a' && decides_)
        std::erase_if(own_variables, [&](int var) { return (var % 2 == 0) == (side > 0); });
      const int literal = decides_ || random_.below(3) > 0 ? side * decided : decided;
      const int child = nodes_ + 1;
      const std::uint64_t below = add_node(own_variables);
      text_ +=
          fmt::format("{} {} {}0\n", own, child, kind == 'o' ? fmt::format("{} ", literal) : "");
      models = kind == 'o' ? models | (below & models_of(literal)) : models & below;
    }
    return models;
  }

  RandomStream random_;
  bool decides_;
  int nodes_ = 0;
  std::string text_;
  std::uint64_t models_ = 0;
};

TEST(CircuitInput, AnyNnfIsCountedRightAndADecisionDnnfByItsCircuit) {
  for (int seed = 0; seed < scaled_runs(400); ++seed) {
    const RandomNnf nnf(seed, seed % 2 == 0);
    SCOPED_TRACE(nnf.text());
    quadrat::Formula formula = quadrat::Formula::parse(nnf.text());
    EXPECT_TRUE(seed % 2 == 1 || contents_of(formula).compiled);
    formula.declare_variables(6);
    formula.set_projection({1, 2, 3, 4, 5, 6});
    Session session(formula);
    EXPECT_EQ(session.count().value, std::popcount(nnf.models()));
    EXPECT_EQ(session.count({{-2}}).value, std::popcount(nnf.models() & RandomNnf::models_of(-2)));
    session.add_clause({1, 3});
    EXPECT_EQ(session.count().value,
              std::popcount(nnf.models() & (RandomNnf::models_of(1) | RandomNnf::models_of(3))));
  }
}

TEST(CircuitInput, OwnCircuitsKeepTheirSolutionsWithoutTheirModel) {
  for_random_models(150, [](ModelTrial& trial) {
    trial.formula.weights.reset();
    if (trial.formula.has_tables()) return;
    Session session = trial.session();
    const CircuitFormat format = trial.seed % 2 == 0 ? CircuitFormat::d4 : CircuitFormat::c2d;
    Session back(quadrat::Formula::parse(session.compile({{}, format}).text));
    EXPECT_EQ(back.count().value, ModelTrial::solutions_of(trial.formula).size());
    if (back.count().value == 0) return;
    std::erase_if(trial.assumptions,
                  [&](int literal) { return !trial.formula.is_projected(std::abs(literal) - 1); });
    Session conditioned(quadrat::Formula::parse(back.compile({trial.assumptions}).text));
    EXPECT_EQ(conditioned.count().value,
              ModelTrial::solutions_of(trial.restricted(trial.formula)).size());
  });
}

}  // namespace
}  // namespace quadrat::internal::testing
