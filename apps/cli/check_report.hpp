#pragma once

#include <cstddef>
#include <string>

#include "quadrat/results.hpp"

namespace quadrat::internal {

// The text of `quadrat check`. Programs are written against it: add to it, but do not change it.

/// With the line of the coverage, if that was measured.
std::string verdict_line(const SampleCheck& check);
std::string check_json(const SampleCheck& check);

/// Comment lines on what was tested, and on what the verdict means.
std::string explain_check(const SampleCheck& check, std::size_t first_invalid_line);

}  // namespace quadrat::internal
