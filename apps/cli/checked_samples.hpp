#pragma once

#include <memory>
#include <string>
#include <vector>

#include "command_line.hpp"
#include "console.hpp"
#include "formats/bytes/byte_source.hpp"
#include "quadrat/session.hpp"

namespace quadrat::internal {

struct CheckedSamples {
  SampleCheck found;
  /// Lines of comments, unless the user wants none.
  std::string explanation = {};
};

/// Checks the samples in a file, and says where and why the first invalid one fails.
CheckedSamples check_file(std::unique_ptr<ByteSource> file, Session& session,
                          const Arguments& arguments, Console& console,
                          const std::vector<int>& assumptions);

}  // namespace quadrat::internal
