#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include "core/byte_source.hpp"

namespace quadrat::internal {

/// Unpacks and decodes a file as it comes, and hands it to `read` in runs of whole lines, each with
/// its line end. Throws FileError.
void read_text(std::unique_ptr<ByteSource> source,
               const std::function<void(std::string_view lines)>& read);

/// Cuts the first line, ended by LF, CRLF or CR, off `text`.
std::string_view take_line(std::string_view& text);

}  // namespace quadrat::internal
