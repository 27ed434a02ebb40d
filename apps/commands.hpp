#pragma once

#include "command_line.hpp"

namespace quadrat {

/// Carries out a command. Throws FileError, UsageError or NoSolutions.
void run_command(const Arguments& arguments);

}  // namespace quadrat
