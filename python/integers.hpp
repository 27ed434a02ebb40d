#pragma once

// Python's iterables of numbers and names, as literals.

#include <fmt/format.h>
#include <pybind11/pybind11.h>

#include <algorithm>
#include <climits>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "quadrat/session.hpp"

namespace quadrat::python {

namespace py = pybind11;

inline std::string type_name(const py::handle& value) { return Py_TYPE(value.ptr())->tp_name; }

template <class Subject>
py::iterator iterate(const py::handle& value, std::string_view content, const Subject& subject) {
  // Text is iterable too, and bytes even give whole numbers. So does {1: False}, but the wrong one.
  const bool is_refused = PyUnicode_Check(value.ptr()) || PyBytes_Check(value.ptr()) ||
                          PyByteArray_Check(value.ptr()) ||
                          PyType_HasFeature(Py_TYPE(value.ptr()), Py_TPFLAGS_MAPPING) != 0;
  if (PyObject* iterator = is_refused ? nullptr : PyObject_GetIter(value.ptr())) {
    return py::reinterpret_steal<py::iterator>(iterator);
  }
  if (!is_refused && PyErr_ExceptionMatches(PyExc_TypeError) == 0) throw py::error_already_set();
  PyErr_Clear();
  throw py::type_error(
      fmt::format("{} must be a list of {}, not {}", subject(), content, type_name(value)));
}

/// Gathers literals, and looks their names up all at once at the end.
class Literals {
 public:
  explicit Literals(const Formula& formula) : formula_(formula) {}

  /// Takes nonzero whole numbers, and names if the formula has any. `subject` gives the iterable's
  /// name, and is called only for an error.
  template <class Subject>
  void add(const py::handle& iterable, const Subject& subject) {
    for (const py::handle item : iterate(iterable, "integers", subject)) {
      if (PyUnicode_Check(item.ptr()) && (!names_.empty() || !formula_.names().empty())) {
        places_.push_back(numbers_.size());
        names_.push_back(item.attr("encode")("utf-8", "replace").cast<std::string>());
        add_zero();
        continue;
      }
      if (PyBool_Check(item.ptr()) || PyIndex_Check(item.ptr()) == 0) {
        throw py::type_error(
            fmt::format("{} must hold integers, not {}", subject(), type_name(item)));
      }
      // Without an exception to raise, this clips a number that is too large.
      const Py_ssize_t number = PyNumber_AsSsize_t(item.ptr(), nullptr);
      if (number == -1 && PyErr_Occurred() != nullptr) throw py::error_already_set();
      if (number == 0) {
        throw py::value_error(fmt::format("{} must not hold 0; variables begin at 1", subject()));
      }
      if (number < -INT_MAX || number > INT_MAX) {
        throw py::value_error(fmt::format("{} must not hold so large a number", subject()));
      }
      numbers_.push_back(static_cast<int>(number));
    }
  }

  void add_zero() { numbers_.push_back(0); }

  std::vector<int> numbers() && {
    if (names_.empty()) return std::move(numbers_);
    const std::vector<int> named = formula_.literals(names_);
    if (named.size() > names_.size()) {
      throw py::value_error("only an assumption can give a bit-vector a value");
    }
    for (std::size_t i = 0; i < places_.size(); ++i) numbers_[places_[i]] = named[i];
    return std::move(numbers_);
  }

  /// Their order is no matter, so a name such as "x=5" or "x<4" may stand for any number of
  /// literals.
  std::vector<int> as_assumptions(Session& session) && {
    if (names_.empty()) return std::move(numbers_);
    std::erase(numbers_, 0);
    std::ranges::copy(session.assumptions(names_), std::back_inserter(numbers_));
    return std::move(numbers_);
  }

 private:
  const Formula& formula_;
  std::vector<int> numbers_;
  std::vector<std::string> names_;
  std::vector<std::size_t> places_;
};

/// `subject` names the iterable in an error.
inline std::vector<int> integers_of(const py::handle& iterable, std::string_view subject,
                                    const Formula& formula) {
  Literals literals(formula);
  literals.add(iterable, [&] { return subject; });
  return std::move(literals).numbers();
}

inline std::vector<int> assumptions_of(const py::handle& iterable, std::string_view subject,
                                       Session& session) {
  Literals literals(session.formula());
  literals.add(iterable, [&] { return subject; });
  return std::move(literals).as_assumptions(session);
}

/// Takes an iterable of those, and ends each with 0. `whole` and `item` name them in an error.
inline std::vector<int> lists_of(const py::handle& lists, std::string_view whole,
                                 std::string_view item, const Formula& formula) {
  Literals literals(formula);
  std::size_t index = 0;
  for (const py::handle list : iterate(lists, fmt::format("{}s", item), [&] { return whole; })) {
    literals.add(list, [&] { return fmt::format("the {} at index {}", item, index); });
    literals.add_zero();
    if (++index % 4096 == 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
  return std::move(literals).numbers();
}

}  // namespace quadrat::python
