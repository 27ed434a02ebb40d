#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>

#include "command_line.hpp"

namespace quadrat::internal {

/// Gives `app` every command, and its options once it is named. Parsing then fills `arguments`.
void declare_commands(CLI::App& app, Arguments& arguments, Program program);

std::optional<std::string> first_command_with(const std::string& option);

}  // namespace quadrat::internal
