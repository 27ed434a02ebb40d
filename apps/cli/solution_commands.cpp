#include "solution_commands.hpp"

#include <fmt/core.h>

#include <array>

#include "report.hpp"
#include "sample_text.hpp"

namespace quadrat::internal {
namespace {

/// Writes solutions as they come, so that a stopped run keeps them.
class SolutionStream {
 public:
  explicit SolutionStream(const Run& run)
      : console_(run.console), form_(run.arguments, run.formula()) {}

  std::uint64_t size() const { return size_; }

  void write(std::span<const int> solution) {
    console_.supervisor().clear_live_line();
    text_.clear();
    form_.append(text_, solution);
    console_.result().write_and_keep(text_, form_.ending_if_stopped());
    ++size_;
  }

  void finish(std::string_view explanation, std::string_view json_members) {
    console_.explain(explanation);
    console_.sum_up();
    console_.result().finish(form_.ending(json_members));
  }

 private:
  Console& console_;
  SampleText form_;
  std::string text_;
  std::uint64_t size_ = 0;
};

}  // namespace

void run_sample(const Run& run) {
  SampleOptions options = run.arguments.sampling;
  options.assumptions = run.assumptions;
  const std::uint64_t wanted = run.arguments.samples.value_or(10);
  SolutionStream stream(run);
  const auto write = [&](std::span<const int> sample) {
    stream.write(sample);
    return true;
  };
  run.session.sample(wanted, write, options);
  if (stream.size() < wanted) {
    run.console.warn(fmt::format("{} distinct samples were asked for, but there are only {}",
                                 wanted, stream.size()));
  }
  const SampleQuality quality = *run.session.sample_quality();
  const bool has_hidden = options.full && run.formula().projection;
  stream.finish(explain_samples(quality, run.formula(), options) +
                    (has_hidden ? " That covers only the projected variables." : ""),
                samples_json_members(quality, options));
}

void run_list(const Run& run) {
  Solutions solutions = run.session.list({run.assumptions});
  const std::uint64_t most = run.arguments.samples.value_or(UINT64_MAX);
  const Progress progress = run.console.supervisor().progress();
  SolutionStream stream(run);
  while (const auto solution = stream.size() < most ? solutions.next() : std::nullopt) {
    stream.write(*solution);
    if (stream.size() % 64 == 1) progress("listing", stream.size(), 0);
  }
  const bool is_complete = stream.size() < most;
  if (is_complete && stream.size() == 0) throw run.no_solutions();
  stream.finish(is_complete ? fmt::format("That is every solution: {} in all.", stream.size())
                            : fmt::format("The list stops after {}, as was asked.", most),
                fmt::format(R"("status": "{}", "complete": {})",
                            stream.size() > 0 ? "SATISFIABLE" : "UNKNOWN", is_complete));
}

void run_cover(const Run& run) {
  const unsigned strength = run.arguments.strength.value_or(2);
  const auto text_of = [&](const std::vector<std::vector<int>>& cover, std::string_view status) {
    SampleText form(run.arguments, run.formula());
    std::string text;
    for (const std::vector<int>& solution : cover) form.append(text, solution);
    return text + form.ending(fmt::format(R"("status": "{}", "strength": {})", status, strength));
  };
  const auto keep = [&](const std::vector<std::vector<int>>& cover) {
    run.console.result().write_and_keep("", text_of(cover, "UNKNOWN"));
  };
  const auto cover = run.session.cover({run.assumptions, strength, {}, keep});
  run.console.sum_up();
  run.console.result().write_and_keep(text_of(cover, "SATISFIABLE"), "");
  constexpr std::array tuples{"literal", "pair of literals", "triple of literals"};
  run.console.explain(fmt::format("Every possible {} is in one of these {}.",
                                  tuples.at(strength - 1), cover.size()));
  run.console.result().finish();
}

}  // namespace quadrat::internal
