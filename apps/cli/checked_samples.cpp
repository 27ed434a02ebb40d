#include "checked_samples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "formats/formula_data.hpp"
#include "formats/samples/sample_reader.hpp"
#include "kept_rows.hpp"
#include "report.hpp"

namespace quadrat::internal {

CheckedSamples check_file(std::unique_ptr<ByteSource> file, Session& session,
                          const Arguments& arguments, Console& console,
                          const std::vector<int>& assumptions) {
  const Formula& formula = FormulaAccess::contents(session.formula());
  // A conflict among plain clauses says little, and can take long to find.
  const bool is_model = formula.words || formula.has_tables() || formula.is_known_by_names;
  constexpr std::size_t most_literals_kept = 4'000'000;
  std::size_t room = is_model ? most_literals_kept : 0;
  std::vector<std::vector<int>> first_samples;
  std::vector<std::size_t> lines;
  const SampleSource source = [&](const auto& take) {
    const auto note = [&](std::size_t line, std::span<const int> sample) {
      lines.push_back(line);
      room -= std::min(room, sample.size() + 1);
      if (room > 0) first_samples.emplace_back(sample.begin(), sample.end());
      take(sample);
    };
    for (const std::string& warning : read_samples(std::move(file), formula, note))
      console.pass_on(warning);
  };
  const SampleCheck found =
      session.check(source, {{}, assumptions, arguments.coverage ? arguments.strength : 0});
  if (!console.explains() || arguments.json) return {found};

  const std::size_t place = found.first_invalid.value_or(0);
  std::string explanation = explain_check(found, formula, lines[place]);
  if (found.first_invalid && place < first_samples.size()) {
    explanation += fmt::format("c o In that sample, these conflict: {}\n",
                               conflict_of_row(session, first_samples[place], assumptions));
  }
  return {found, explanation};
}

}  // namespace quadrat::internal
