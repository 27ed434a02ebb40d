// Any bytes are either refused in one clean line, or are samples that fit the formula.

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "formats/networks/table_builder.hpp"
#include "formats/samples/sample_reader.hpp"
#include "quadrat/errors.hpp"
#include "require.hpp"

namespace quadrat::internal {
namespace {

/// Which forms of samples are read depends on whether a formula has names, words or values.
std::vector<Formula> formulas() {
  Formula plain;
  plain.variable_count = 4;
  plain.projection = {0};
  Formula named = plain;
  named.projection = {0, 1};
  named.names = {{0, "a"}, {1, "it’s, b"}, {2, "c"}, {3, "c"}};
  Formula with_words;
  with_words.variable_count = 70;
  with_words.projection = {0, 1, 2, 3, 4};
  with_words.names = {{0, "p"}, {1, "x[0]"}};
  with_words.words = {{"p", 0, 1, true}, {"x", 1, 4, false}, {"y z", 5, 64, false}};
  Formula network;
  TableBuilder builder(network);
  builder.add_variable(network, "smoke", {"yes", "no"});
  builder.add_variable(network, "1", {"0", ">=1", "a, b"});
  network.projection = {0, 1, 3};
  return {plain, named, with_words, network};
}

void fuzz(std::string_view bytes, const Formula& formula) {
  int samples = 0;
  const auto take = [&](std::size_t line, std::span<const int> sample) {
    // A few bytes can repeat a sample a million times.
    if (++samples > 100) throw Cancelled();
    std::vector<Var> variables;
    for (const int literal : sample) variables.push_back(Lit::from_dimacs(literal).var());
    require(line > 0 && std::ranges::includes(variables, *formula.projection));
    require(std::ranges::adjacent_find(variables, std::greater_equal()) == variables.end());
    require(variables.back() < formula.variable_count);
  };
  try {
    const auto warnings = read_samples(open_bytes(bytes, "f"), formula, take);
    require(samples > 0);
    for (const std::string& warning : warnings) require_clean(warning);
  } catch (const FileError& error) {
    require_clean(error.what());
  } catch (const Cancelled&) {
  }
}

}  // namespace
}  // namespace quadrat::internal

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace quadrat::internal;
  static const std::vector<Formula> all = formulas();
  for (const Formula& formula : all) fuzz({reinterpret_cast<const char*>(data), size}, formula);
  return 0;
}
