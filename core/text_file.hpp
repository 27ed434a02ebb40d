#pragma once

#include <string>
#include <string_view>

namespace quadrat {

/// How messages refer to a path; "-" is standard input.
std::string display_name(const std::string& path);

/// The text of a file, or of standard input for "-". Throws FileError.
std::string read_text_file(const std::string& path);

/// Narrows UTF-16 and UTF-32 to one byte a character. Characters beyond ASCII, which mean
/// something only in comments, may turn into '?'. Throws FileError for compressed data.
std::string decode_text(std::string bytes, const std::string& name);

/// Text from outside made safe to print: it can neither start a new line nor steer a terminal.
std::string printable(std::string_view text);
/// A word from a file as a message shows it: printable, in quotes, and cut short if it is long.
std::string quote(std::string_view word);

}  // namespace quadrat
