#include "command_line.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "formats/printable.hpp"
#include "formats/tokens.hpp"
#include "options.hpp"

namespace quadrat::internal {
namespace {

/// Options of ApproxMC, UniGen or Arjun, and what to do instead. docs/migrating.md has them too.
constexpr auto foreign_options = std::to_array<std::pair<std::string_view, std::string_view>>({
    {" --input ", "name the file on its own"},
    {" --ignore --recomp --allindep ", "use --project all"},
    {" --mode ", "leave it out; a file's weights are used unless you give --unweighted"},
    {" --log --debug --verbcls --verbanbcls --verbsamplercls ", "use -v for more detail"},
    {" --kappa ", "use `quadrat sample --epsilon E`"},
    {" --fullsol --nosolext ", "`quadrat sample --full` extends the samples"},
    {" --withe --simplify --velimratio --emptyocc --arjuninc --arjundebug --debugarjun --bva --bve "
     "--simp --probe --gates --backward --backbone --sbva --autarky --eappmc --evivif --eiter1 "
     "--eiter2 ",
     "--support METHOD chooses the preprocessing"},
    {" --one ", "use --support simple"},
    {" --maxc ", "`quadrat support --minimal` lifts the conflict limit"},
    {" --elimtofile --appmc ", "use `quadrat simplify FILE -o OUT`"},
    {" --renumber ", "`quadrat simplify` always renumbers, and `support -o` never does"},
    {" --dumpintercnf ", "leave it out; the formulas of solver calls cannot be written out"},
    {" --sparse --detachxor --reusemodels --forcesolextension --start ",
     "leave it out; --cells is the only choice in how cells are listed"},
});

std::string without_value(const std::string& word) { return word.substr(0, word.find('=')); }

std::optional<std::string> advice_on_foreign_option(const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    const std::string option = without_value(word);
    for (const auto& [options, instead] : foreign_options) {
      if (!is_listed(option, options)) continue;
      return fmt::format("{} is an option of ApproxMC, UniGen or Arjun: {}", option, instead);
    }
  }
  return std::nullopt;
}

/// Says where the first word that is left over belongs, or that `input` is a misspelt command.
std::string advice_on_stray_word(const CLI::App& app, const std::vector<Option>& options,
                                 const std::string& input) {
  std::vector<std::string> strays = app.remaining(true);
  std::erase(strays, "--");
  const std::string stray = strays.empty() ? "--" : strays.front();
  if (app.get_subcommands().empty()) return fmt::format("{} is not expected", quote(stray));
  const CLI::App& command = *app.get_subcommands().front();
  if (!stray.starts_with('-') && input != "-" && access(input.c_str(), F_OK) != 0) {
    return fmt::format("{} is neither a command nor a file", quote(input));
  }

  const std::string name = stray.starts_with("--") ? without_value(stray) : stray.substr(0, 2);
  std::vector<std::string_view> owners;
  for (const NamedCommand& each : named_commands) {
    const auto is_its = [&](const Option& option) {
      return std::ranges::count(option.used_by, each.command) > 0 &&
             (option.names.starts_with(name + ',') || option.names == name ||
              option.names.ends_with(',' + name));
    };
    if (std::ranges::any_of(options, is_its)) owners.emplace_back(each.name);
  }
  if (owners.empty() || command.get_option_no_throw(name) != nullptr) {
    return fmt::format("`{}` does not expect {}", command.get_name(), quote(stray));
  }
  return fmt::format("{} is an option of `{}`, not of `{}`", name, fmt::join(owners, "`, `"),
                     command.get_name());
}

void declare(CLI::App& app, const Option& option, bool is_shown, bool needs_files) {
  const OptionValue& value = option.value;
  const std::string help = value.initial.empty()
                               ? option.help
                               : fmt::format("{} (default {})", option.help, value.initial);
  const auto store_all = [&](const CLI::results_t& texts) {
    for (const std::string& text : texts) {
      if (value.store(text)) continue;
      throw UsageError(fmt::format("{} must be {}, not '{}'",
                                   option.names.substr(option.names.find(',') + 1), value.expected,
                                   printable(text)));
    }
    return true;
  };
  CLI::Option* declared = nullptr;
  if (!option.names.starts_with('-')) {
    declared = app.add_option(option.names, store_all, help)->required(needs_files);
  } else if (value.placeholder.empty()) {
    declared = app.add_flag_callback(option.names, std::bind_front(value.store, ""), help);
  } else {
    declared = app.add_option(option.names, store_all, help)->type_name(value.placeholder);
    value.accumulates ? declared->take_all() : declared->take_last();
  }
  if (!is_shown) declared->group("");
}

bool names_a_file(const std::string& word) {
  struct stat status {};
  return word == "-" || (stat(word.c_str(), &status) == 0 && !S_ISDIR(status.st_mode));
}

/// A pipe or a file, and not a terminal at which the program would seem to hang.
bool has_redirected_input() {
  struct stat status {};
  return fstat(STDIN_FILENO, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISREG(status.st_mode));
}

/// It waits for the first, or for the end.
bool input_has_bytes() {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  int waiting = 0;
  return poll(&input, 1, -1) > 0 && ioctl(STDIN_FILENO, FIONREAD, &waiting) == 0 && waiting != 0;
}

/// Whether any word at all may follow this one, as its value.
bool takes_any_word(const std::string& word) {
  return is_listed(word,
                   " -o --output --sampleout --assume --evidence --project --show --keep "
                   "--minimize --maximize --require ");
}

/// ApproxMC's -v takes a level, and ours none.
void spell_out_verbosity_level(std::vector<std::string>& words) {
  for (std::size_t place = 0; place < words.size() && words[place] != "--"; ++place) {
    std::string& word = words[place];
    if (takes_any_word(word)) ++place;
    if (!word.starts_with("-v")) continue;
    const std::string next = place + 1 < words.size() ? words[place + 1] : "";
    if (word == "-v" && is_digits(next) && !names_a_file(next)) word = "--verb";
    if (is_digits(word.substr(2))) word.replace(0, 2, "--verb=");
  }
}

/// The place of the word that names the command, if one does.
std::optional<std::size_t> find_command(const std::vector<std::string>& words) {
  std::optional<std::size_t> found;
  std::size_t files = 0;
  bool has_options_ended = false;
  for (std::size_t place = 0; place < words.size(); ++place) {
    const std::string& word = words[place];
    files += names_a_file(word) ? 1 : 0;
    has_options_ended |= word == "--";
    if (has_options_ended) continue;
    if (is_listed(word, " count sample support simplify check ")) return place;
    if (!found && std::ranges::count(named_commands, word, &NamedCommand::name) > 0) found = place;
    if (takes_any_word(word)) ++place;
  }
  // The other commands give way to a file of their name, so that `quadrat FILE` counts any.
  return found && files == 1 && names_a_file(words[*found]) ? std::nullopt : found;
}

/// Puts the command first, or the one that the options imply if none is named.
void lead_with_command(std::vector<std::string>& words) {
  if (words.front() == "help") words.front() = "--help";
  if (const std::optional<std::size_t> place = find_command(words)) {
    const auto command = words.begin() + static_cast<std::ptrdiff_t>(*place);
    std::rotate(words.begin(), command, command + 1);
  } else if (!is_listed(words.front(), " -h --help --version ")) {
    const bool is_for_unigen = std::ranges::any_of(words, [](const std::string& word) {
      return is_listed(without_value(word), " --samples --sampleout --multisample ");
    });
    words.insert(words.begin(), is_for_unigen ? "sample" : "count");
  }
}

void refuse_conflicts(const Arguments& arguments, const CLI::App& command) {
  const auto refuse_if = [](bool is_wrong, const std::string& message) {
    if (is_wrong) throw UsageError(message);
  };
  const bool is_literals_or_usual =
      arguments.format == TextFormat::usual || arguments.format == TextFormat::literals;
  refuse_if(arguments.json && !is_literals_or_usual, "--format and --json exclude each other");
  refuse_if(arguments.hex && arguments.format != TextFormat::csv, "--hex needs --format csv");
  refuse_if(arguments.sampling.distinct && arguments.sampling.batch,
            "--distinct and --batch exclude each other");
  refuse_if(
      arguments.command == Command::check && !arguments.coverage && command.count("--strength") > 0,
      "--strength needs --coverage");
  refuse_if(arguments.input == "-" && arguments.samples_input == "-",
            "only one of FILE and SAMPLES can be standard input");
  refuse_if(arguments.evidence == "-" && (arguments.input == "-" || arguments.samples_input == "-"),
            "--evidence and another file cannot both be standard input");
  refuse_if(arguments.rows_to_keep == "-" && (arguments.input == "-" || arguments.evidence == "-"),
            "--keep and another file cannot both be standard input");
  refuse_if(arguments.rows_to_keep && command.count("--keep") > 1, "--keep takes one file");
  refuse_if(arguments.drop_stale && !arguments.rows_to_keep, "--drop-stale needs --keep");
  refuse_if(arguments.command == Command::best &&
                command.count("--minimize") + command.count("--maximize") > 1,
            "there can be only one --minimize or --maximize; it may be a sum");
  refuse_if(arguments.marginals.sensitivity && arguments.most_values > 0,
            "--sensitivity and --values exclude each other");
  refuse_if(arguments.evidence && command.count("--evidence") > 1,
            "--evidence takes one file; --assume can add to it");
  refuse_if((arguments.command == Command::simplify || arguments.command == Command::compile) &&
                arguments.json && arguments.output.value_or("-") == "-",
            command.get_name() + " --json needs -o FILE");
}

}  // namespace

std::optional<Arguments> parse_command_line(std::vector<std::string> words, Program program) {
  const bool is_piped = program != Program::mpi && has_redirected_input();
  if (words.empty() && is_piped && input_has_bytes()) words.emplace_back("count");
  if (words.empty()) throw UsageError("name a formula, as in `quadrat count FILE`");
  spell_out_verbosity_level(words);
  lead_with_command(words);
  Arguments arguments;
  arguments.input = "-";
  if (program == Program::mpi) arguments.session.threads = 1;
  const std::vector<Option> options = option_table(arguments, program);

  const std::string name = program == Program::mpi ? "quadrat-mpi" : "quadrat";
  CLI::App app("Counts and samples the solutions of a formula, or the states of a network.", name);
  app.set_version_flag("--version", name + " " QUADRAT_VERSION);
  app.footer(
      fmt::format("`{0} FILE` counts. `{0} COMMAND --help` lists a command's options.", name));
  app.require_subcommand(1);
  app.get_formatter()->column_width(32);
  for (const NamedCommand& each : named_commands) {
    CLI::App& command = *app.add_subcommand(each.name, each.help);
    // Declaring every command's options would take a tenth of a small formula's time.
    if (words.front() != each.name) continue;
    arguments.command = each.command;
    for (const Option& option : options) {
      const bool is_used = std::ranges::count(option.used_by, each.command) > 0;
      if (is_used || std::ranges::count(option.ignored_by, each.command) > 0) {
        declare(command, option, is_used, !is_piped || each.command == Command::check);
      }
    }
  }

  try {
    app.parse(std::vector(words.rbegin(), words.rend()));  // CLI11 takes them from the back.
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ExtrasError&) {
    throw UsageError(printable(advice_on_foreign_option(words).value_or(
        advice_on_stray_word(app, options, arguments.input))));
  } catch (const CLI::ParseError& error) {
    throw UsageError(printable(advice_on_foreign_option(words).value_or(error.what())));
  }
  refuse_conflicts(arguments, *app.get_subcommands().front());
  return arguments;
}

}  // namespace quadrat::internal
