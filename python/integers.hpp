#pragma once

#include <pybind11/pybind11.h>

#include <string_view>
#include <vector>

#include "quadrat/formula.hpp"

namespace quadrat::python {

namespace py = pybind11;

/// Takes any iterable of nonzero whole numbers, and of the formula's names if it has any. `subject`
/// names it in an error.
std::vector<int> integers_of(const py::handle& iterable, std::string_view subject,
                             const Formula& formula);

/// The same, where "x=5" may stand for the bits of x.
std::vector<int> assumptions_of(const py::handle& iterable, const Formula& formula);

/// Takes an iterable of those, and ends each with 0. `whole` and `item` name them in an error.
std::vector<int> lists_of(const py::handle& lists, std::string_view whole, std::string_view item,
                          const Formula& formula);

inline std::vector<int> clauses_of(const py::handle& clauses, const Formula& formula) {
  return lists_of(clauses, "the formula", "clause", formula);
}

}  // namespace quadrat::python
