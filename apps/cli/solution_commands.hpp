#pragma once

#include "run.hpp"

// The commands that print solutions.

namespace quadrat::internal {

void run_sample(const Run& run);
void run_list(const Run& run);
void run_cover(const Run& run);

}  // namespace quadrat::internal
