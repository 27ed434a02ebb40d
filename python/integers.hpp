#pragma once

#include <pybind11/pybind11.h>

#include <string_view>
#include <vector>

namespace quadrat::python {

namespace py = pybind11;

/// Takes any iterable of nonzero whole numbers. `subject` names it in an error.
std::vector<int> integers_of(const py::handle& iterable, std::string_view subject);

/// Takes an iterable of those, and ends each with 0.
std::vector<int> clauses_of(const py::handle& clauses);

}  // namespace quadrat::python
