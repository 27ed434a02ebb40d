#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace quadrat::internal {

/// If a file begins like a format that is not read: what it looks like, and what to do about it.
std::optional<std::string> advice_on_other_format(std::string_view start);

/// Whether a line is one of UVL's groups. No line of DIMACS is.
bool has_group_of_features(std::string_view start);

}  // namespace quadrat::internal
