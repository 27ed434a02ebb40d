#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "formats/bytes/byte_source.hpp"

namespace quadrat::internal {

// Room for the most literals, and for a projection on the most variables.
inline constexpr std::uint64_t max_dimacs_bytes = std::uint64_t{4} << 30U;
inline constexpr std::size_t max_line_bytes = std::size_t{480} << 20U;

/// The text of a file, however it is packed and encoded.
std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> source);

/// Whether the first of its characters that is not blank is one of these.
bool opens_with(std::string_view text, std::string_view characters);

/// Hands a text to `read` as it comes, in runs of whole lines, each with its line end. Throws
/// FileError.
void read_text(ByteSource& source, std::uint64_t max_bytes,
               const std::function<void(std::string_view lines)>& read);

/// All the bytes, for a format that is read from memory. Throws FileError.
std::string read_whole(ByteSource& source);

/// Cuts the first line, ended by LF, CRLF or CR, off `text`.
std::string_view take_line(std::string_view& text);

}  // namespace quadrat::internal
