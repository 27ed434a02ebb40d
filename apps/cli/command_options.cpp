#include "command_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/quoting.hpp"
#include "option_list.hpp"

namespace quadrat::internal {
namespace {

bool is_positive(double number) { return std::isfinite(number) && number > 0; }
bool is_fraction(double number) { return number > 0 && number < 1; }
bool is_any(std::uint64_t) { return true; }

std::optional<std::vector<ProjectedItem>> parse_projection(std::string_view text) {
  std::vector<ProjectedItem> items;
  for (const std::string_view item : split(text, ",")) {
    if (item.find_first_not_of("0123456789- ") != std::string_view::npos) {
      items.emplace_back(std::string(item));
      continue;
    }
    const std::size_t dash = item.find('-');
    const auto first = parse_number<std::uint32_t>(item.substr(0, dash));
    const auto last =
        dash == std::string_view::npos ? first : parse_number<std::uint32_t>(item.substr(dash + 1));
    if (!first || !last || *first == 0 || *last < *first) return std::nullopt;
    items.emplace_back(VariableRange{*first, *last});
  }
  return items;
}

class CommandOptions {
 public:
  CommandOptions(CLI::App& app, Command command, Arguments& arguments)
      : list_(app), command_(command), arguments_(arguments) {}

  void add_own() const {
    list_.add_file("FILE", arguments_.input, "DIMACS CNF or SMT-LIB; - for standard input");
    if (!is_one_of({Command::support, Command::simplify})) add_assumptions();
    switch (command_) {
      case Command::count:
        return add_counting();
      case Command::sample:
        return add_sampling();
      case Command::marginals:
        return add_marginals();
      case Command::list:
        list_.add_number("-n,--samples", "N", arguments_.samples, "Stop after so many solutions",
                         "a whole number", is_any);
        return add_solution_output("solutions");
      case Command::cover:
        add_strength("Literals in each combination (default 2)");
        return add_solution_output("cover");
      case Command::compile:
        list_.add_choice<CircuitFormat>("--format", arguments_.circuit_format,
                                        "The format of the circuit (default d4)",
                                        {{"d4", CircuitFormat::d4}, {"c2d", CircuitFormat::c2d}});
        return add_output("Write the circuit to this file");
      case Command::support:
        list_.add_flag("--minimal", arguments_.minimal, "Test every variable to the end");
        list_.add_flag("--names", arguments_.names, "Also print the variables' names");
        return add_output("Write the formula, projected on the support, to this file");
      case Command::simplify:
        return add_output("Write it to this file");
      case Command::check:
        list_.add_file("SAMPLES", arguments_.samples_input, "One a line, from any sampler");
        list_.add_flag("--coverage", arguments_.coverage,
                       "Measure the combinations that they hold, and test for no bias");
        return add_strength("Literals in each of those (default 2)");
    }
  }

  /// Every command takes these, but its help shows only those that it uses.
  void add_common(Program program) const {
    SessionOptions& options = arguments_.session;
    list_.add("--project", "LIST",
              "Replace the file's projection, as in 1-20,USB; `all` ignores it",
              "`all`, or variables and ranges as in 1-20,35",
              [&arguments = arguments_](const std::string& text) {
                arguments.ignore_projection = text == "all";
                arguments.projection = text == "all" ? std::nullopt : parse_projection(text);
                return arguments.ignore_projection || arguments.projection;
              });
    list_.shown_if(command_ != Command::compile)
        .add_flag("--unweighted", arguments_.unweighted, "Ignore the file's weights");
    list_.shown_if(!is_one_of({Command::list, Command::compile}))
        .add_number("-s,--seed", "N", options.seed, "Seed of all randomness (default 1)",
                    "a whole number from 0 to 2^64 - 1", is_any);
    list_.shown_if(!is_one_of({Command::support, Command::simplify, Command::cover}))
        .add_number<unsigned>("-t,--threads", "N", options.threads,
                              program == Program::mpi
                                  ? "Worker threads in each rank (default 1)"
                                  : "Worker threads (default: the cores this process may use)",
                              "a whole number from 1 to 1024",
                              [](unsigned count) { return count >= 1 && count <= 1024; });
    add_limits(program);
    add_methods();
    list_.add_flag("--json", arguments_.json, "Print one JSON object");
    add_verbosity("-q,--quiet", Verbosity::quiet, "Print the answer only");
    add_verbosity("-v,--verbose", Verbosity::verbose, "Print more detail");
    add_those_of_approxmc();
  }

 private:
  bool is_one_of(std::initializer_list<Command> commands) const {
    return std::ranges::count(commands, command_) > 0;
  }

  void add_limits(Program program) const {
    list_.add_number("--timeout", "SECONDS", arguments_.limits.seconds, "Stop after this much time",
                     "a number above 0", is_positive);
    list_.add_number<std::uint64_t>("--memory", "MIB", arguments_.limits.mebibytes,
                                    "Stop at this much resident memory", "a whole number above 0",
                                    [](std::uint64_t size) { return size > 0; });
    if (program != Program::mpi) return;
    list_.add_number("--rank-timeout", "SECONDS", arguments_.limits.silent_seconds,
                     "Fail if a rank is silent for this long (default 60)", "a number above 0",
                     is_positive);
  }

  void add_methods() const {
    SessionOptions& options = arguments_.session;
    const OptionList of_engines = list_.shown_if(
        is_one_of({Command::count, Command::sample, Command::marginals, Command::check}));
    of_engines.add_choice<Engine>("--engine", options.engine,
                                  "How to count and sample (default auto)",
                                  {{"auto", Engine::automatic},
                                   {"hashing", Engine::hashing},
                                   {"exact", Engine::exact},
                                   {"envelope", Engine::envelope}});
    of_engines.add_choice<CellMethod>("--cells", options.cells,
                                      "How hashing lists a cell (default auto)",
                                      {{"auto", CellMethod::automatic},
                                       {"solver", CellMethod::solver},
                                       {"scan", CellMethod::scan}});
    list_.add_choice<SupportMethod>("--support", options.support,
                                    "How to find the independent support (default arjun)",
                                    {{"arjun", SupportMethod::arjun},
                                     {"gates", SupportMethod::gates},
                                     {"padoa", SupportMethod::padoa},
                                     {"simple", SupportMethod::simple},
                                     {"none", SupportMethod::none}});
  }

  void add_those_of_approxmc() const {
    const OptionList list = list_.shown_if(is_one_of({Command::count, Command::sample}));
    list.add("--verb", "N", "As in ApproxMC: 0 is -q, and 2 or more is -v", "a whole number",
             [&verbosity = arguments_.verbosity](const std::string& text) {
               const std::optional<unsigned> level = parse_number<unsigned>(text);
               verbosity = level == 1U ? Verbosity::normal : Verbosity::verbose;
               if (level == 0U) verbosity = Verbosity::quiet;
               return level.has_value();
             });
    list.add_choice<SupportMethod>("--arjun", arguments_.session.support,
                                   "As in ApproxMC: 0 is --support none",
                                   {{"0", SupportMethod::none}, {"1", SupportMethod::arjun}});
  }

  void add_assumptions() const {
    const auto take = [&assumptions = arguments_.assumptions](const std::string& text) {
      if (text.empty()) return true;  // as a script passes it that has none
      const std::vector<std::string_view> words = split(text, ",");
      assumptions.insert(assumptions.end(), words.begin(), words.end());
      return std::ranges::none_of(words, &std::string_view::empty);
    };
    list_
        .add("--assume", "LIST", "Only solutions with these literals, as in 3,-5,USB,-WIFI",
             "literals between commas, as in 3,-5,USB,-WIFI", take)
        ->take_all();
  }

  void add_guarantee(auto& guarantee, const std::string& subject) const {
    list_.add_number(
        "-e,--epsilon", "E", guarantee.epsilon,
        fmt::format("{} within a factor 1 + E (default {})", subject, guarantee.epsilon),
        "a number above 0", is_positive);
    add_delta(guarantee.delta);
  }

  void add_delta(double& delta) const {
    list_.add_number("-d,--delta", "D", delta,
                     fmt::format("... with probability at least 1 - D (default {})", delta),
                     "a number above 0 and below 1", is_fraction);
  }

  void add_counting() const {
    add_guarantee(arguments_.counting, "The count is right");
    list_.add_flag("--estimate", arguments_.counting.estimate,
                   "Allow an estimate of a weighted count, which is otherwise exact");
    list_.add_choice<CountFormat>(
        "--format", arguments_.format, "Which lines give the count (default competition)",
        {{"competition", CountFormat::competition}, {"approxmc", CountFormat::approxmc}});
  }

  void add_sampling() const {
    SampleOptions& sampling = arguments_.sampling;
    list_.add_number("-n,--samples", "N", arguments_.samples, "How many samples (default 10)",
                     "a whole number", is_any);
    add_guarantee(sampling, "Samples are uniform");
    list_.add_flag("--distinct", sampling.distinct, "Draw no solution twice");
    list_.add_flag("--full", sampling.full, "Extend each sample to all variables");
    list_.add_flag("--batch", sampling.batch,
                   "Allow samples that are not independent, and more than N of them");
    list_.add_choice<bool>("--multisample", sampling.batch, "As in UniGen: 1 is --batch",
                           {{"0", false}, {"1", true}});
    add_solution_output("samples");
    add_output("As in UniGen: the same as -o", "--sampleout");
  }

  void add_marginals() const {
    double& epsilon = arguments_.marginals.epsilon;
    list_.add_number("-e,--epsilon", "E", epsilon,
                     fmt::format("No estimated share is off by more than E (default {})", epsilon),
                     "a number above 0 and below 1", is_fraction);
    add_delta(arguments_.marginals.delta);
    list_.shown_if(false).add_flag("--names", arguments_.names, "They are always printed");
    add_output("Write the shares to this file");
  }

  void add_strength(const std::string& help) const {
    list_.add_choice<unsigned>("--strength", arguments_.strength, help,
                               {{"1", 1}, {"2", 2}, {"3", 3}});
  }

  void add_solution_output(const std::string& subject) const {
    list_.add_flag("--names", arguments_.names, "Print variables by their names");
    list_.add_choice<SampleFormat>(
        "--format", arguments_.sample_format,
        "Lines of literals (default for DIMACS), or a table with a header",
        {{"literals", SampleFormat::literals}, {"csv", SampleFormat::csv}});
    add_output(fmt::format("Write the {} to this file", subject));
  }

  void add_output(const std::string& help, const std::string& names = "-o,--output") const {
    list_.add(names, "FILE", help, "a file name",
              [&output = arguments_.output](const std::string& path) {
                output = path;
                return !path.empty();
              });
  }

  void add_verbosity(const std::string& names, Verbosity verbosity, const std::string& help) const {
    list_.add_action(
        names, [&target = arguments_.verbosity, verbosity] { target = verbosity; }, help);
  }

  OptionList list_;
  Command command_;
  Arguments& arguments_;
};

struct NamedCommand {
  Command command;
  const char* name;
  const char* help;
};

constexpr std::array<NamedCommand, 9> named_commands{{
    {Command::count, "count", "Count the solutions"},
    {Command::sample, "sample", "Draw random solutions"},
    {Command::marginals, "marginals", "Give each variable's share of the solutions"},
    {Command::list, "list", "Print every solution"},
    {Command::cover, "cover", "Find few solutions that hold every possible pair of literals"},
    {Command::compile, "compile", "Write the solutions as a d-DNNF"},
    {Command::support, "support", "Find an independent support"},
    {Command::simplify, "simplify", "Write a smaller formula with the same count"},
    {Command::check, "check", "Test whether samples are valid and look uniform"},
}};

void declare_options(CLI::App& app, Command command, Arguments& arguments, Program program) {
  const CommandOptions options(app, command, arguments);
  options.add_own();
  options.add_common(program);
}

}  // namespace

void declare_commands(CLI::App& app, Arguments& arguments, Program program) {
  for (const NamedCommand& each : named_commands) {
    CLI::App& subcommand = *app.add_subcommand(each.name, each.help);
    // Declaring every command's options would take a tenth of a small formula's time.
    subcommand.preparse_callback([&subcommand, &arguments, &each, program](std::size_t) {
      arguments.command = each.command;
      declare_options(subcommand, each.command, arguments, program);
    });
  }
}

std::optional<std::string> first_command_with(const std::string& option) {
  for (const NamedCommand& each : named_commands) {
    CLI::App app;
    Arguments unused;
    declare_options(app, each.command, unused, Program::single);
    if (app.get_option_no_throw(option) != nullptr) return each.name;
  }
  return std::nullopt;
}

}  // namespace quadrat::internal
