#pragma once

#include <string>
#include <string_view>

namespace quadrat::internal {

/// Text from outside made safe to print: it can neither start a new line nor steer a terminal.
std::string printable(std::string_view text);

/// A word from a file as a message shows it: in quotes, cut short if it is long, and in ASCII,
/// since it may be no text at all or hold a look-alike of a sign.
std::string quote(std::string_view word);

/// A clean name as a message shows it: in quotes, and as it is unless it is very long.
std::string quote_name(std::string_view name);

/// How a message names a path, also at the start of a line. "-" is standard input.
std::string display_name(const std::string& path);

}  // namespace quadrat::internal
