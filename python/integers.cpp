#include "integers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <string>
#include <utility>

namespace quadrat::python {
namespace {

std::string type_name(const py::handle& value) { return Py_TYPE(value.ptr())->tp_name; }

/// Text is iterable too, and bytes even give whole numbers. So does {1: False}, but the wrong one.
bool only_seems_a_list(const py::handle& value) {
  return PyUnicode_Check(value.ptr()) || PyBytes_Check(value.ptr()) ||
         PyByteArray_Check(value.ptr()) ||
         PyType_HasFeature(Py_TYPE(value.ptr()), Py_TPFLAGS_MAPPING) != 0;
}

template <class Subject>
py::iterator iterate(const py::handle& value, std::string_view content, const Subject& subject) {
  const bool is_refused = only_seems_a_list(value);
  if (PyObject* iterator = is_refused ? nullptr : PyObject_GetIter(value.ptr())) {
    return py::reinterpret_steal<py::iterator>(iterator);
  }
  if (!is_refused && PyErr_ExceptionMatches(PyExc_TypeError) == 0) throw py::error_already_set();
  PyErr_Clear();
  throw py::type_error(
      fmt::format("{} must be a list of {}, not {}", subject(), content, type_name(value)));
}

/// Literals as they are read. Names are looked up all at once, at the end.
class Literals {
 public:
  explicit Literals(const Formula& formula) : formula_(formula) {}

  void add(int number) { numbers_.push_back(number); }

  /// Returns false if the formula has no names.
  bool add_name(const py::handle& name) {
    if (names_.empty() && formula_.names().empty()) return false;
    places_.push_back(numbers_.size());
    names_.push_back(name.attr("encode")("utf-8", "replace").cast<std::string>());
    add(0);
    return true;
  }

  /// Each in its place.
  std::vector<int> numbers() && {
    if (names_.empty()) return std::move(numbers_);
    const std::vector<int> named = formula_.literals(names_);
    if (named.size() > names_.size()) {
      throw py::value_error("only an assumption can give a bit-vector a value");
    }
    for (std::size_t i = 0; i < named.size(); ++i) numbers_[places_[i]] = named[i];
    return std::move(numbers_);
  }

  /// In no order, so a name may stand for several.
  std::vector<int> conjunction() && {
    if (names_.empty()) return std::move(numbers_);
    std::vector<int> literals = formula_.literals(names_);
    for (std::size_t place = 0; place < numbers_.size(); ++place) {
      if (!std::ranges::binary_search(places_, place)) literals.push_back(numbers_[place]);
    }
    return literals;
  }

 private:
  const Formula& formula_;
  std::vector<int> numbers_;
  std::vector<std::string> names_;
  std::vector<std::size_t> places_;
};

/// `subject` is a function, so that its text is made only for an error.
template <class Subject>
void append_integers(Literals& literals, const py::handle& iterable, const Subject& subject) {
  for (const py::handle item : iterate(iterable, "integers", subject)) {
    if (PyUnicode_Check(item.ptr()) && literals.add_name(item)) continue;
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
    literals.add(static_cast<int>(number));
  }
}

}  // namespace

std::vector<int> integers_of(const py::handle& iterable, std::string_view subject,
                             const Formula& formula) {
  Literals literals(formula);
  append_integers(literals, iterable, [&] { return subject; });
  return std::move(literals).numbers();
}

std::vector<int> assumptions_of(const py::handle& iterable, const Formula& formula) {
  Literals literals(formula);
  append_integers(literals, iterable, [] { return "the assumptions"; });
  return std::move(literals).conjunction();
}

std::vector<int> lists_of(const py::handle& lists, std::string_view whole, std::string_view item,
                          const Formula& formula) {
  Literals literals(formula);
  std::size_t index = 0;
  for (const py::handle list : iterate(lists, fmt::format("{}s", item), [&] { return whole; })) {
    append_integers(literals, list, [&] { return fmt::format("the {} at index {}", item, index); });
    literals.add(0);
    if (++index % 4096 == 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
  return std::move(literals).numbers();
}

}  // namespace quadrat::python
