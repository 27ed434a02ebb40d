#pragma once

#include <CLI/CLI.hpp>

#include "command_line.hpp"

namespace quadrat::internal {

/// Gives `app` every command with its options. Parsing then fills `arguments`.
void declare_commands(CLI::App& app, Arguments& arguments, Program program);

}  // namespace quadrat::internal
