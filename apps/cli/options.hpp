#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "command_line.hpp"

// The commands and their options. The parser and its help are made from these tables, and the
// manual page and the shell's completion from that help.

namespace quadrat::internal {

struct NamedCommand {
  Command command;
  const char* name;
  const char* help;
};

inline constexpr auto named_commands = std::to_array<NamedCommand>({
    {Command::count, "count", "Count the solutions, or give the probability of evidence"},
    {Command::sample, "sample", "Draw random solutions"},
    {Command::marginals, "marginals", "Give each variable's or value's share of the solutions"},
    {Command::backbone, "backbone", "Print the literals that hold in every solution"},
    {Command::explain, "explain", "Say which assumptions and constraints leave no solution"},
    {Command::best, "best", "Find the solutions of greatest weight, or of least cost"},
    {Command::list, "list", "Print every solution"},
    {Command::cover, "cover", "Find few solutions that hold every possible pair of literals"},
    {Command::compile, "compile", "Write the solutions as a d-DNNF"},
    {Command::support, "support", "Find an independent support"},
    {Command::simplify, "simplify", "Write a smaller formula with the same count"},
    {Command::check, "check", "Test whether samples are valid and look uniform"},
});

/// What follows an option, and where that is stored.
struct OptionValue {
  /// It is empty for a flag, which has no text.
  std::string placeholder;
  /// It completes "--option must be".
  std::string expected;
  /// Returns false if the text is not what is expected.
  std::function<bool(const std::string& text)> store;
  /// The default, if the help is to show it.
  std::string initial = {};
  /// Unless this is set, only the last value of a repeated option counts.
  bool accumulates = false;
};

struct Option {
  /// They are written as in "-o,--output". A name without a dash is an operand that must be given.
  std::string names;
  std::vector<Command> used_by;
  OptionValue value;
  std::string help;
  /// These accept it too, but their help leaves it out, because it has no effect on them.
  std::vector<Command> ignored_by = {};
};

/// The values are stored in `arguments`, which must outlive the table.
std::vector<Option> option_table(Arguments& arguments, Program program);

}  // namespace quadrat::internal
