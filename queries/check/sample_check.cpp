#include "queries/check/sample_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#include "core/as_long.hpp"
#include "core/places.hpp"
#include "portfolio/make_pipeline.hpp"
#include "queries/check/uniformity.hpp"
#include "queries/completer.hpp"
#include "queries/cover/coverage.hpp"
#include "queries/cover/covering.hpp"

namespace quadrat::internal {
namespace {

// Pearson's test needs each solution to be expected about this often.
constexpr std::uint64_t least_expected = 10;
// Tight enough that the reference's own bias is seldom what a test finds.
constexpr Guarantee reference_guarantee{0.05, 1e-4};

bool weighs_nothing(const Formula& formula, std::span<const Lit> literals) {
  return formula.weights && std::ranges::any_of(literals, [&](Lit lit) {
           return formula.is_projected(lit.var()) && formula.weights->is_zero(lit);
         });
}

/// The exact number of solutions, if it is at most `most`.
std::optional<std::uint64_t> count_if_few(Pipeline& pipeline, std::uint64_t most) {
  if (pipeline.formula().weights || most == 0) return std::nullopt;
  Count count = pipeline.count();
  constexpr Guarantee by_listing{1e-9, 0.5};
  if (!count.is_exact && count.lower <= as_long(most)) count = pipeline.count(by_listing);
  if (!count.is_exact || count.value > as_long(most)) return std::nullopt;
  return count.value.get_num().get_ui();
}

/// In rising order.
std::vector<Lit> literals_of(std::span<const int> sample, std::uint64_t place,
                             const Formula& formula) {
  const auto refuse = [&](const std::string& cause) {
    throw std::invalid_argument(fmt::format("the sample at index {} {}", place, cause));
  };
  std::vector<Lit> literals;
  for (const std::int64_t number : sample) {
    if (number == 0 || std::abs(number) > formula.variable_count) {
      refuse(
          fmt::format("holds {}, but the variables are 1 to {}", number, formula.variable_count));
    }
    literals.push_back(Lit::from_dimacs(number));
  }
  if (!normalise(literals)) refuse("gives a variable both values");
  if (const auto var = formula.first_projected_without_value(literals)) {
    refuse(fmt::format("gives variable {} no value", *var + 1));
  }
  return literals;
}

bool passes(const std::vector<SampleCheck::Test>& tests) {
  return std::ranges::all_of(tests, [&](const SampleCheck::Test& test) {
    return test.p_value * static_cast<double>(tests.size()) >= SampleCheck::significance;
  });
}

void test_for_bias(Formula formula, const Frequencies& frequencies, Options options,
                   SampleCheck& check) {
  // The samples may be Quadrat's own, drawn with this very seed.
  RandomStream random({options.seed, Purpose::checking}, 0);
  options.seed = random.word();
  options.will_sample = true;
  // It cannot count exactly.
  if (options.engine == EngineChoice::envelope) options.engine = EngineChoice::automatic;
  formula.multiplier = 1;
  const std::unique_ptr<Pipeline> made =
      make_pipeline(std::make_shared<const Formula>(std::move(formula)), options);
  Pipeline& pipeline = *made;
  check.solutions = count_if_few(pipeline, check.samples / least_expected);
  if (check.solutions) {
    check.tests = {{"goodness of fit", test_goodness_of_fit(frequencies, *check.solutions)}};
    // After a failure, a reference can still show which literal is to blame.
    if (passes(check.tests)) return;
  }

  // A larger reference sharpens the tests, and is cheap beside a few samples.
  constexpr std::uint64_t cheap_reference = 4000;
  const std::uint64_t size = std::max(check.samples, std::min(4 * check.samples, cheap_reference));
  Frequencies reference;
  pipeline.sample({size, reference_guarantee}, false, [&](std::span<const Lit> literals) {
    ++reference[projected_values(pipeline.formula(), literals)];
    return true;
  });
  options.progress("testing the samples", 0, 0);
  const FrequencyTest singles = test_variable_frequencies(frequencies, reference);
  const FrequencyTest pairs = test_pairs_of_variables(frequencies, reference, random);
  if (!check.solutions) {
    check.reference_samples = size;
    check.tests = {{"variable frequencies", singles.p_value},
                   {"collisions", test_collisions(frequencies, reference, random)},
                   {"pairs of variables", pairs.p_value}};
  }
  const FrequencyTest& blamed = singles.p_value < SampleCheck::significance ? singles : pairs;
  if (passes(check.tests) || blamed.p_value >= SampleCheck::significance) return;
  for (const Lit lit : blamed.favoured) {
    const Var var = pipeline.formula().projected_variable(lit.var());
    check.favoured_literals.push_back(static_cast<int>(lit.renamed(var).dimacs()));
  }
}

void measure_coverage(Formula formula, const Frequencies& frequencies, unsigned strength,
                      const Options& options, SampleCheck& check) {
  const std::vector<Parameter> parameters = parameters_of(formula);
  std::vector<Bits> solutions = find_any_cover(std::move(formula), strength, options);
  options.progress("measuring the coverage", 0, 0);
  check.coverable = count_tuples(solutions, parameters, strength);
  solutions.clear();
  for (const auto& [solution, frequency] : frequencies) solutions.push_back(solution);
  check.covered = count_tuples(solutions, parameters, strength);
}

}  // namespace

SampleCheck check_samples(Formula formula, const SampleSource& source, unsigned coverage,
                          Options options) {
  if (coverage == 0 && formula.is_complex()) formula.require_chances();
  SampleCheck check;
  Frequencies frequencies;
  Completer completer(formula);
  source([&](std::span<const int> sample) {
    options.progress("checking the samples", check.samples, 0);
    const std::vector<Lit> literals = literals_of(sample, check.samples, formula);
    ++frequencies[projected_values(formula, literals)];
    const bool is_valid = !weighs_nothing(formula, literals) && completer.can_complete(literals);
    if (!is_valid && check.invalid++ == 0) check.first_invalid = check.samples;
    ++check.samples;
  });
  if (check.samples == 0) throw std::invalid_argument("there are no samples to check");
  if (check.invalid > 0) return check;

  if (coverage > 0) {
    measure_coverage(std::move(formula), frequencies, coverage, options, check);
  } else {
    test_for_bias(std::move(formula), frequencies, std::move(options), check);
  }
  check.passed = passes(check.tests);
  return check;
}

}  // namespace quadrat::internal
