#include "queries/word_values.hpp"

#include <algorithm>
#include <utility>

#include "queries/assumptions.hpp"
#include "queries/plain_cnf.hpp"
#include "sat/solver/solver.hpp"

namespace quadrat::internal {
namespace {

Lit bit_of(const Word& word, Var bit, const mpz_class& value) {
  return Lit::of(word.first + bit, mpz_tstbit(value.get_mpz_t(), bit) != 0);
}

/// It stops after one too many.
std::vector<mpz_class> possible_values(const Word& word, std::size_t most, const PlainCnf& plain,
                                       Solver& solver) {
  const Lit wants_new = Lit::positive(solver.add_variables(1));
  std::vector<mpz_class> values;
  while (values.size() <= most && solver.solve({&wants_new, 1}) == Verdict::satisfiable) {
    mpz_class& value = values.emplace_back();
    std::vector<Lit> blocking{~wants_new};
    for (Var bit = 0; bit < word.width; ++bit) {
      const Lit lit = plain.literal(Lit::positive(word.first + bit));
      const bool is_set = solver.value(lit.var()) == lit.is_positive();
      if (is_set) mpz_setbit(value.get_mpz_t(), bit);
      blocking.push_back(is_set ? ~lit : lit);
    }
    solver.add_clause(blocking);
  }
  solver.add_clause({~wants_new});
  std::ranges::sort(values);
  return values;
}

void add_indicator(Formula& formula, const Word& word, const mpz_class& value) {
  const Lit indicator = Lit::positive(formula.variable_count++);
  if (formula.projection) formula.projection->push_back(indicator.var());
  if (formula.weights) formula.weights->set(indicator.var(), {1, 1});
  std::vector<Lit> sufficient{indicator};
  for (Var bit = 0; bit < word.width; ++bit) {
    formula.clauses.add({~indicator, bit_of(word, bit, value)});
    sufficient.push_back(~bit_of(word, bit, value));
  }
  formula.clauses.add(sufficient);
}

}  // namespace

std::vector<Word> words_within(const Formula& formula, std::span<const Var> variables) {
  std::vector<Word> words = formula.words.value_or(std::vector<Word>());
  std::erase_if(words, [&](const Word& word) {
    const auto bits = std::ranges::lower_bound(variables, word.first + word.width) -
                      std::ranges::lower_bound(variables, word.first);
    return word.is_boolean || bits < word.width;
  });
  return words;
}

std::vector<ValuedWord> add_value_indicators(Formula& formula, std::span<const Word> words,
                                             std::size_t most_values) {
  if (words.empty() || most_values == 0) return {};
  const PlainCnf plain(formula, formula.ruling_out_weightless());
  Solver solver(plain.cnf());
  std::vector<ValuedWord> valued;
  for (const Word& word : words) {
    std::vector<mpz_class> values = possible_values(word, most_values, plain, solver);
    if (values.empty() || values.size() > most_values) continue;
    valued.push_back({word, std::move(values), formula.variable_count});
    for (const mpz_class& value : valued.back().values) add_indicator(formula, word, value);
  }
  return valued;
}

}  // namespace quadrat::internal
