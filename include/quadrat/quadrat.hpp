#pragma once

// All of the library.

#include "quadrat/count.hpp"
#include "quadrat/errors.hpp"
#include "quadrat/formula.hpp"
#include "quadrat/options.hpp"
#include "quadrat/results.hpp"
#include "quadrat/session.hpp"
#include "quadrat/solutions.hpp"
