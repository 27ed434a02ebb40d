#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Quotes as CSV has them, for names wherever they stand: "a ""b"" c" is the text a "b" c.

namespace quadrat::internal {

std::string in_quotes(std::string_view text);
/// None unless the whole word is in quotes.
std::optional<std::string> unquoted(std::string_view word);

/// Of a text with no control characters, as a name is.
std::string json_string(std::string_view text);

std::string_view trimmed(std::string_view text);

/// Cuts at each of the separators that is not in quotes, and trims the pieces. Quotes open only at
/// the start of a piece, or after a sign there.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

}  // namespace quadrat::internal
