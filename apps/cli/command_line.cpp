#include "command_line.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>

#include "command_options.hpp"
#include "foreign_options.hpp"
#include "formats/printable.hpp"
#include "stray_words.hpp"

namespace quadrat::internal {
namespace {

/// UniGen's command lines name no command.
bool is_for_unigen(const std::string& word) {
  const std::string option = word.substr(0, word.find('='));
  return option == "--samples" || option == "--sampleout" || option == "--multisample";
}

void refuse_conflicts(const Arguments& arguments) {
  if (arguments.json && (arguments.format != CountFormat::competition ||
                         arguments.sample_format == SampleFormat::csv)) {
    throw UsageError("--format and --json exclude each other");
  }
  if (arguments.sampling.distinct && arguments.sampling.batch) {
    throw UsageError("--distinct and --batch exclude each other");
  }
  if (arguments.command == Command::check && arguments.strength && !arguments.coverage) {
    throw UsageError("--strength needs --coverage");
  }
  if (arguments.input == "-" && arguments.samples_input == "-") {
    throw UsageError("only one of FILE and SAMPLES can be standard input");
  }
}

bool names_a_file(const std::string& word) {
  std::error_code ignored;
  return word == "-" ||
         (std::filesystem::exists(word, ignored) && !std::filesystem::is_directory(word, ignored));
}

/// The place of the word that names the command, if one does.
std::optional<std::size_t> find_command(const CLI::App& app,
                                        const std::vector<std::string>& words) {
  const auto is_one_of = [](const std::string& word, std::initializer_list<std::string_view> list) {
    return std::ranges::count(list, word) > 0;
  };
  std::optional<std::size_t> found;
  std::size_t files = 0;
  bool has_options_ended = false;
  for (std::size_t place = 0; place < words.size(); ++place) {
    const std::string& word = words[place];
    files += names_a_file(word) ? 1 : 0;
    has_options_ended |= word == "--";
    if (has_options_ended) continue;
    if (is_one_of(word, {"count", "sample", "support", "simplify", "check"})) return place;
    const auto is_named = [&](const CLI::App* command) { return command->check_name(word); };
    if (!found && !app.get_subcommands(is_named).empty()) found = place;
    // Any word may follow these.
    if (is_one_of(word, {"-o", "--output", "--sampleout", "--assume", "--project"})) ++place;
  }
  // The other commands give way to a file of their name, so that `quadrat FILE` counts any.
  return found && files == 1 && names_a_file(words[*found]) ? std::nullopt : found;
}

/// Puts the command first, or the one that the options imply if none is named.
void lead_with_command(const CLI::App& app, std::vector<std::string>& words) {
  if (words.front() == "help") words.front() = "--help";
  if (const std::optional<std::size_t> place = find_command(app, words)) {
    const auto command = words.begin() + static_cast<std::ptrdiff_t>(*place);
    std::rotate(words.begin(), command, command + 1);
  } else if (words.front() != "-h" && words.front() != "--help" && words.front() != "--version") {
    words.insert(words.begin(), std::ranges::any_of(words, is_for_unigen) ? "sample" : "count");
  }
}

}  // namespace

std::optional<Arguments> parse_command_line(std::vector<std::string> words, Program program) {
  if (words.empty()) throw UsageError("name a formula, as in `quadrat count FILE`");
  Arguments arguments;
  if (program == Program::mpi) arguments.session.threads = 1;

  const std::string name = program == Program::mpi ? "quadrat-mpi" : "quadrat";
  CLI::App app("Counts and samples the solutions of a CNF formula.", name);
  app.set_version_flag("--version", name + " " QUADRAT_VERSION);
  app.footer(
      fmt::format("`{0} FILE` counts. `{0} COMMAND --help` lists a command's options.", name));
  app.require_subcommand(1);
  app.get_formatter()->column_width(32);
  declare_commands(app, arguments, program);
  lead_with_command(app, words);

  try {
    app.parse(std::vector(words.rbegin(), words.rend()));  // CLI11 takes them from the back
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ExtrasError&) {
    throw UsageError(printable(
        advice_on_foreign_option(words).value_or(advice_on_stray_words(app, arguments.input))));
  } catch (const CLI::ParseError& error) {
    throw UsageError(printable(advice_on_foreign_option(words).value_or(error.what())));
  }
  refuse_conflicts(arguments);
  return arguments;
}

}  // namespace quadrat::internal
