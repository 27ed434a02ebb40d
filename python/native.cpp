// The library as it is, for the package in quadrat/ to dress up.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "integers.hpp"
#include "quadrat/quadrat.hpp"
#include "watched_session.hpp"

namespace quadrat::python {
namespace {

/// The real and the imaginary part, each as a fraction in hexadecimal.
using Parts = std::pair<std::string, std::string>;

ComplexWeight weight_of(const Parts& parts) {
  return {mpq_class(parts.first, 16), mpq_class(parts.second, 16)};
}

/// The source is a path or a text, as `Read` takes it.
template <auto Read>
Formula read_formula(const py::handle& watch, const std::string& source, bool unweighted,
                     const std::string& format) {
  Reports none;
  return result_of(none, watch, ReadOptions{unweighted, {}, format},
                   [&](const ReadOptions& options) { return Read(source, options); });
}

/// The numbers are in hexadecimal.
void add_linear(auto& target, const std::vector<int>& literals, Comparison comparison,
                const std::string& bound, const std::vector<std::string>& coefficients) {
  std::vector<mpz_class> numbers;
  numbers.reserve(coefficients.size());
  for (const std::string& digits : coefficients) numbers.emplace_back(digits, 16);
  target.add_linear(literals, comparison, mpz_class(bound, 16), numbers);
}

void bind_formula(py::module_& module) {
  py::enum_<Comparison>(module, "Comparison")
      .value("<=", Comparison::at_most)
      .value("==", Comparison::exactly)
      .value(">=", Comparison::at_least);
  py::enum_<GateKind>(module, "GateKind")
      .value("and", GateKind::conjunction)
      .value("or", GateKind::disjunction)
      .value("xor", GateKind::parity);
  py::class_<Formula>(module, "Formula")
      .def(py::init<>())
      .def_static("load", read_formula<Formula::load>)
      .def_static("parse", read_formula<Formula::parse>)
      .def("copy", [](const Formula& self) { return self; })
      .def("save", [](const Formula& self) { return py::bytes(self.save()); })
      .def("declare", &Formula::declare_variables)
      .def("set_name", &Formula::set_name)
      .def("variable_count", &Formula::variable_count)
      .def("projection", &Formula::projection)
      .def("concrete_features", &Formula::concrete_features)
      .def("names", &Formula::names)
      .def("require", &Formula::require)
      .def("add_linear", add_linear<Formula>)
      .def("warnings", &Formula::warnings)
      .def("constants",
           [](const Formula& self) {
             py::list constants;
             for (const auto& [name, variables, is_boolean] : self.constants())
               constants.append(py::make_tuple(name, variables, is_boolean));
             return constants;
           })
      .def("discrete_variables",
           [](const Formula& self) {
             py::list variables;
             for (const auto& [name, values, indicators] : self.discrete_variables())
               variables.append(py::make_tuple(name, values, indicators));
             return variables;
           })
      .def("add_discrete_variable", &Formula::add_discrete_variable)
      .def("add_table",
           [](Formula& self, const std::vector<std::string>& variables, const py::bytes& doubles,
              bool is_conditional) {
             const std::string_view bytes = doubles;
             std::vector<double> entries(bytes.size() / sizeof(double));
             bytes.copy(reinterpret_cast<char*>(entries.data()), entries.size() * sizeof(double));
             self.add_table(variables, entries,
                            is_conditional ? TableKind::conditional : TableKind::factor);
           })
      .def("load_evidence",
           [](const Formula& self, const py::handle& watch, const std::string& path) {
             Reports none;
             return result_of(none, watch, ReadOptions(), [&](const ReadOptions& options) {
               return self.load_evidence(path, options.stop);
             });
           })
      .def("literals",
           [](const Formula& self, const py::handle& words) {
             return integers_of(words, "the variables", self);
           })
      .def("add_clauses",
           [](Formula& self, const py::handle& clauses) {
             self.add_clauses(lists_of(clauses, "the formula", "clause", self));
           })
      .def("set_projection",
           [](Formula& self, const py::handle& variables) {
             self.set_projection(integers_of(variables, "the projection", self));
           })
      .def("set_weights",
           [](Formula& self, int variable, const Parts& if_true, const Parts& if_false) {
             self.set_complex_weights(variable, weight_of(if_true), weight_of(if_false));
           });
}

void bind_session(py::module_& module) {
  py::enum_<Engine>(module, "Engine")
      .value("auto", Engine::automatic)
      .value("hashing", Engine::hashing)
      .value("exact", Engine::exact)
      .value("envelope", Engine::envelope)
      .value("tables", Engine::tables);
  py::enum_<SupportMethod>(module, "SupportMethod")
      .value("arjun", SupportMethod::arjun)
      .value("gates", SupportMethod::gates)
      .value("padoa", SupportMethod::padoa)
      .value("simple", SupportMethod::simple)
      .value("none", SupportMethod::none);
  py::enum_<CellMethod>(module, "CellMethod")
      .value("auto", CellMethod::automatic)
      .value("solver", CellMethod::solver)
      .value("scan", CellMethod::scan);
  py::enum_<CircuitFormat>(module, "CircuitFormat")
      .value("d4", CircuitFormat::d4)
      .value("c2d", CircuitFormat::c2d);
  const py::class_<Solutions> solutions(module, "Solutions");
  py::class_<Doubles>(module, "Doubles", py::buffer_protocol()).def_buffer([](Doubles& self) {
    return py::buffer_info(self.values.data(), std::ssize(self.values));
  });

  py::class_<WatchedSession>(module, "Session")
      .def(py::init([](Formula& formula, std::uint64_t seed, unsigned threads, Engine engine,
                       bool expects_sampling, SupportMethod support_method, CellMethod cells) {
        return std::make_unique<WatchedSession>(formula,
                                                SessionOptions{.seed = seed,
                                                               .threads = threads,
                                                               .engine = engine,
                                                               .expects_sampling = expects_sampling,
                                                               .support = support_method,
                                                               .cells = cells});
      }))
      .def_property_readonly("formula",
                             [](const WatchedSession& self) { return &self.session.formula(); })
      .def("add_clauses",
           [](WatchedSession& self, const py::handle& clauses) {
             self.session.add_clauses(
                 lists_of(clauses, "the formula", "clause", self.session.formula()));
           })
      .def("add_xor",
           [](WatchedSession& self, const py::handle& literals) {
             self.session.add_xor(integers_of(literals, "the XOR", self.session.formula()));
           })
      .def("add_linear",
           [](WatchedSession& self, const std::vector<int>& literals, Comparison comparison,
              const std::string& bound, const std::vector<std::string>& coefficients) {
             add_linear(self.session, literals, comparison, bound, coefficients);
           })
      .def("add_gate",
           [](WatchedSession& self, int output, GateKind kind, const std::vector<int>& inputs) {
             self.session.add_gate(output, kind, inputs);
           })
      .def("require",
           [](WatchedSession& self, std::string_view text) { self.session.require(text); })
      .def("set_weights",
           [](WatchedSession& self, int variable, const Parts& if_true, const Parts& if_false) {
             self.session.set_complex_weights(variable, weight_of(if_true), weight_of(if_false));
           })
      .def("solutions",
           [](WatchedSession& self, const py::handle& assumptions) {
             return self.session.list({self.assumed(assumptions)});
           })
      .def("take", &WatchedSession::take)
      .def("marginals", &WatchedSession::marginals)
      .def("save", [](const WatchedSession& self) { return py::bytes(self.session.save()); })
      .def("backbone", &WatchedSession::backbone)
      .def("explain", &WatchedSession::explain)
      .def("find_best", &WatchedSession::find_best)
      .def("best", &WatchedSession::best)
      .def("evaluate", &WatchedSession::evaluate)
      .def("coverage", &WatchedSession::coverage)
      .def("cover", &WatchedSession::cover)
      .def("compile", &WatchedSession::compile)
      .def("support", &WatchedSession::support)
      .def("count", &WatchedSession::count)
      .def("bounds", &WatchedSession::bounds)
      .def("sample", &WatchedSession::sample)
      .def("sample_quality", &WatchedSession::sample_quality)
      .def("simplify", &WatchedSession::simplify)
      .def("check", &WatchedSession::check);
}

template <class Exception>
py::handle bind_error(py::module_& module, const char* name, const py::handle& base,
                      const char* doc) {
  const py::handle type = py::register_exception<Exception>(module, name, base);
  type.attr("__module__") = "quadrat";
  type.attr("__doc__") = doc;
  return type;
}

void bind_errors(py::module_& module) {
  const py::handle error =
      bind_error<Error>(module, "Error", PyExc_Exception, "The base of Quadrat's own exceptions.");
  bind_error<FileError>(
      module, "FileError", error,
      "A file cannot be read or understood. A missing one raises FileNotFoundError.");
  bind_error<Unsupported>(module, "Unsupported", error,
                          "What was asked cannot be done with these weights, or by this engine.");
  bind_error<NoSolutions>(module, "NoSolutions", error,
                          "The question needs a solution, but there is none.");
}

}  // namespace
}  // namespace quadrat::python

PYBIND11_MODULE(_native, module) {
  module.attr("version") = QUADRAT_VERSION;
  quadrat::python::bind_errors(module);
  quadrat::python::bind_formula(module);
  quadrat::python::bind_session(module);
}
