#include "options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "formats/formula_reader.hpp"

namespace quadrat::internal {
namespace {

std::vector<Command> all_but(std::initializer_list<Command> others) {
  std::vector<Command> commands;
  for (const NamedCommand& each : named_commands) {
    if (std::ranges::count(others, each.command) == 0) commands.push_back(each.command);
  }
  return commands;
}

template <class Number>
struct Range {
  const char* description;
  bool (*contains)(Number);
};

constexpr Range<double> positive{"a number above 0",
                                 [](double x) { return std::isfinite(x) && x > 0; }};
constexpr Range<double> fraction{"a number above 0 and below 1",
                                 [](double x) { return x > 0 && x < 1; }};
constexpr Range<std::uint64_t> whole{"a whole number from 0 to 2^64 - 1",
                                     [](std::uint64_t) { return true; }};
constexpr Range<std::uint64_t> positive_whole{"a whole number above 0",
                                              [](std::uint64_t n) { return n > 0; }};
constexpr Range<double> in_seconds{"a number above 0, in seconds", positive.contains};
constexpr Range<std::uint64_t> in_mebibytes{"a whole number above 0, in MiB",
                                            positive_whole.contains};
constexpr Range<unsigned> thread_count{"a whole number from 1 to 1024",
                                       [](unsigned n) { return n >= 1 && n <= 1024; }};

constexpr Range<unsigned> value_count{"a whole number from 1 to 65536",
                                      [](unsigned n) { return n >= 1 && n <= 65536; }};
constexpr Range<unsigned> variable_count{"a whole number from 1 to 50000000", [](unsigned n) {
                                           return n >= 1 && n <= max_variable_count;
                                         }};

// CLI11's own conversion reads "010" as 8, and lets "-1" wrap around.
template <class Number>
bool read_number(std::string_view text, Number& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}

template <class Number, class Target>
OptionValue number(const char* placeholder, Target& target, Range<Number> range) {
  OptionValue value{placeholder, range.description, [&target, range](const std::string& text) {
                      Number given{};
                      const bool is_good = read_number(text, given) && range.contains(given);
                      target = given;
                      return is_good;
                    }};
  if constexpr (std::is_same_v<Target, Number>) {
    if (range.contains(target)) value.initial = fmt::format("{}", target);
  }
  return value;
}

template <class Target>
OptionValue choice(Target& target, std::vector<std::pair<std::string_view, Target>> choices) {
  OptionValue value;
  for (const auto& [name, meaning] : choices) {
    value.placeholder.append(value.placeholder.empty() ? "" : "|").append(name);
    if (meaning == target) value.initial = name;
  }
  value.expected = fmt::format("one of {}", value.placeholder);
  value.store = [&target, choices = std::move(choices)](const std::string& text) {
    const auto found = std::ranges::find(choices, text, [](auto& each) { return each.first; });
    if (found != choices.end()) target = found->second;
    return found != choices.end();
  };
  return value;
}

template <class Target>
OptionValue flag(Target& target, Target meaning = true) {
  return {"", "", [&target, meaning](const std::string&) {
            target = meaning;
            return true;
          }};
}

template <class Target>
OptionValue words(const char* placeholder, const char* expected, Target& target) {
  return {placeholder, expected, [&target](const std::string& text) {
            target = text;
            return !text.empty();
          }};
}

OptionValue lists(std::vector<std::string>& target) {
  const auto store = [&target](const std::string& text) {
    // A script that has nothing to give passes the empty list.
    if (!text.empty()) target.push_back(text);
    return true;
  };
  return {.placeholder = "LIST", .expected = "", .store = store, .accumulates = true};
}

OptionValue expressions(std::vector<std::string>& target) {
  const auto store = [&target](const std::string& text) {
    return !target.emplace_back(text).empty();
  };
  return {
      .placeholder = "EXPRESSION", .expected = "a constraint", .store = store, .accumulates = true};
}

OptionValue input_format(std::string_view& target) {
  std::vector<std::pair<std::string_view, std::string_view>> formats;
  for (const std::string_view name : format_names()) formats.emplace_back(name, name);
  OptionValue value = choice(target, std::move(formats));
  value.placeholder = "FORMAT";
  return value;
}

OptionValue level(Verbosity& target) {
  return {"N", "a whole number", [&target](const std::string& text) {
            unsigned given = 0;
            const bool is_number = read_number(text, given);
            target = static_cast<Verbosity>(std::min(given, 2U));
            return is_number;
          }};
}

}  // namespace

std::vector<Option> option_table(Arguments& arguments, Program program) {
  using enum Command;
  using enum TextFormat;
  Arguments& to = arguments;
  const std::vector<Command> all = all_but({});
  const std::vector printing{sample, list, cover, best};
  const std::vector with_engines{count, sample, marginals, check};
  const std::vector on_ranks = program == Program::mpi ? all : std::vector<Command>();
  const OptionValue output = words("FILE", "a file name", to.output);

  // clang-format off
  return {
      {"FILE", all, words("", "a file name", to.input),
       "CNF, DNF, OPB, SMT-LIB, AIGER, a d-DNNF, feature model, fault tree or network; - is standard input"},
      {"SAMPLES", {check}, words("", "a file name", to.samples_input),
       "The samples, from any sampler"},
      {"--assume", all_but({support, simplify}), lists(to.assumptions),
       "Only solutions with these literals, as in 3,-5,USB,-WIFI, smoke=yes or len<4"},
      {"--evidence", all_but({support, simplify}), words("FILE", "a file name", to.evidence),
       "Assume the values that this file in UAI's form gives a network"},
      {"--require", all, expressions(to.requirements),
       "Add a constraint, as in 'gps => (screen & !basic)' or 'a + b + c <= 2'"},

      {"-n,--samples", {sample}, number("N", to.samples, whole), "How many samples"},
      {"-n,--samples", {list}, number("N", to.most_listed, whole), "Stop after so many solutions"},
      {"-n,--samples", {best}, number("N", to.best.count, positive_whole), "How many solutions"},
      {"-n,--samples", {cover}, number("N", to.most_rows, positive_whole),
       "At most so many solutions, which cover as much as can be found"},
      {"-e,--epsilon", {count}, number("E", to.counting.epsilon, positive),
       "The count is right within a factor 1 + E"},
      {"-e,--epsilon", {sample}, number("E", to.sampling.epsilon, positive),
       "Samples are uniform within a factor 1 + E"},
      {"-e,--epsilon", {marginals}, number("E", to.marginals.epsilon, fraction),
       "No estimated share is off by more than E"},
      {"-d,--delta", {count}, number("D", to.counting.delta, fraction),
       "That holds with probability at least 1 - D"},
      {"-d,--delta", {sample}, number("D", to.sampling.delta, fraction),
       "That holds with probability at least 1 - D"},
      {"-d,--delta", {marginals}, number("D", to.marginals.delta, fraction),
       "That holds with probability at least 1 - D"},
      {"--estimate", {count}, flag(to.counting.estimate),
       "Allow a count to be rounded, and a weighted one to be estimated"},
      {"--distinct", {sample}, flag(to.sampling.distinct), "Draw no solution twice"},
      {"--full", {sample}, flag(to.sampling.full), "Extend each sample to all variables"},
      {"--batch", {sample}, flag(to.sampling.batch),
       "Allow samples that are not independent, and more than N of them"},
      {"--coverage", {check}, flag(to.coverage),
       "Measure the combinations that the samples hold, and test for no bias"},
      {"--strength", {cover, check}, choice(to.strength, {{"1", 1}, {"2", 2}, {"3", 3}}),
       "Literals in each combination"},
      {"--keep", {cover}, words("FILE", "a file name", to.rows_to_keep),
       "Begin with the solutions in this file"},
      {"--drop-stale", {cover}, flag(to.drop_stale),
       "Leave out the rows of --keep that are no solutions, and columns that name no variable"},
      {"--show", {marginals, backbone}, lists(to.shown),
       "Print only these variables, as in 1-20,USB; unlike --project it changes no answer"},
      {"--values", {marginals, cover}, number("N", to.most_values, value_count),
       "Take a bit-vector that has at most N values by those, and not by its bits"},
      {"--sensitivity", {marginals}, flag(to.marginals.sensitivity),
       "Also give the derivative of the count by each variable's probability"},
      {"--minimize", {best}, words("SUM", "an attribute or a sum", to.best.minimize),
       "The least total of an attribute such as price, or of a sum such as '2*a + b'"},
      {"--maximize", {best}, words("SUM", "an attribute or a sum", to.best.maximize),
       "The greatest such total"},
      {"--minimal", {support}, flag(to.minimal), "Test every variable to the end"},

      {"--names", {sample, list, cover, best, backbone, support}, flag(to.names),
       "Print the variables' names", {marginals, explain}},
      {"--format", {count}, choice(to.format, {{"competition", usual}, {"approxmc", approxmc}}),
       "Which lines give the count"},
      {"--format", printing, choice(to.format, {{"literals", literals}, {"csv", csv}}),
       "Lines of literals (default for DIMACS), or a table with a header"},
      {"--format", {marginals}, choice(to.format, {{"lines", usual}, {"csv", csv}}),
       "A line for each variable, or a table with a header"},
      {"--format", {compile},
       choice(to.circuit_format, {{"d4", CircuitFormat::d4}, {"c2d", CircuitFormat::c2d}}),
       "The format of the circuit"},
      {"--hex", printing, flag(to.hex),
       "Write a table's bit-vectors as in #x0a, which no spreadsheet rounds"},
      {"-o,--output", all_but({count, support, check}), output, "Write the result to this file"},
      {"-o,--output", {support}, output,
       "Write the formula, projected on the support, to this file"},

      {"--project", all, words("LIST", "`all`, or variables and ranges", to.projection),
       "Replace the file's projection, as in 1-20,USB; `all` ignores it, `concrete` drops abstract features"},
      {"--from", all, input_format(to.input_format),
       "Read FILE as this format, such as dimacs, uvl or opb, whatever it looks like"},
      {"--variables", all, number("N", to.least_variables, variable_count),
       "There are at least N variables, which a circuit in d4's format cannot say"},
      {"--unweighted", all, flag(to.unweighted),
       "Ignore the file's weights; of its tables, keep only the zeros"},
      {"-s,--seed", all_but({list, compile, backbone, explain}), number("N", to.session.seed, whole),
       "Seed of all randomness", all},
      {"-t,--threads", all_but({support, simplify, cover, backbone, explain}),
       number("N", to.session.threads, thread_count),
       program == Program::mpi ? "Worker threads in each rank"
                               : "Worker threads (default: the cores this process may use)", all},
      {"--timeout", all, number("SECONDS", to.limits.seconds, in_seconds),
       "Stop after this much time"},
      {"--memory", all, number("MIB", to.limits.mebibytes, in_mebibytes),
       "Stop at this much resident memory"},
      {"--rank-timeout", on_ranks, number("SECONDS", to.limits.silent_seconds, in_seconds),
       "Fail if a rank is silent for this long"},
      {"--engine", with_engines,
       choice(to.session.engine, {{"auto", Engine::automatic}, {"hashing", Engine::hashing},
                                  {"exact", Engine::exact}, {"envelope", Engine::envelope},
                                  {"tables", Engine::tables}}),
       "How to count and sample", all},
      {"--cells", with_engines,
       choice(to.session.cells, {{"auto", CellMethod::automatic}, {"solver", CellMethod::solver},
                                 {"scan", CellMethod::scan}}),
       "How hashing lists a cell", all},
      {"--support", all_but({backbone, explain}),
       choice(to.session.support, {{"arjun", SupportMethod::arjun}, {"gates", SupportMethod::gates},
                                   {"padoa", SupportMethod::padoa},
                                   {"simple", SupportMethod::simple},
                                   {"none", SupportMethod::none}}),
       "How to find the independent support", all},
      {"--json", all, flag(to.json), "Print one JSON object"},
      {"-q,--quiet", all, flag(to.verbosity, Verbosity::quiet), "Print the answer only"},
      {"-v,--verbose", all, flag(to.verbosity, Verbosity::verbose), "Print more detail"},

      {"--verb", {count, sample}, level(to.verbosity),
       "As in ApproxMC: 0 is -q, and 2 or more is -v", all},
      {"--arjun", {count, sample},
       choice(to.session.support, {{"0", SupportMethod::none}, {"1", SupportMethod::arjun}}),
       "As in ApproxMC: 0 is --support none", all},
      {"--multisample", {sample}, choice(to.sampling.batch, {{"0", false}, {"1", true}}),
       "As in UniGen: 1 is --batch"},
      {"--sampleout", {sample}, output, "As in UniGen: the same as -o"},
  };
  // clang-format on
}

}  // namespace quadrat::internal
