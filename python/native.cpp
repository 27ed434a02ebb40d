// The library as it is, for the package in quadrat/ to dress up.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "integers.hpp"
#include "quadrat/quadrat.hpp"
#include "waiting.hpp"

namespace quadrat::python {
namespace {

/// Numbers cross in hexadecimal, which Python converts at any length.
py::tuple fraction_of(const mpq_class& number) {
  return py::make_tuple(number.get_num().get_str(16), number.get_den().get_str(16));
}

using Parts = std::pair<std::string, std::string>;

ComplexWeight weight_of(const Parts& parts) {
  return {mpq_class(parts.first, 16), mpq_class(parts.second, 16)};
}

/// A session, and where its progress waits for Python's thread. What watches it comes with each
/// call: kept here, it would be hidden from the garbage collector.
struct WatchedSession {
  WatchedSession(Formula& formula, SessionOptions options)
      : session(std::move(formula), reports.attach(std::move(options))) {}

  void keep(std::optional<Bounds> latest) {
    const std::lock_guard lock(mutex);
    bounds = std::move(latest);
  }

  std::vector<int> assumed(const py::handle& assumptions) const {
    return assumptions_of(assumptions, session.formula());
  }

  /// Returns `job(stop)`, and waits for it as `wait_for` does.
  template <class Job>
  auto run(const py::handle& watch, Job job) {
    std::invoke_result_t<Job, std::stop_token> result;
    wait_for(reports, watch, [&](const std::stop_token& stop) { result = job(stop); });
    return result;
  }

  Reports reports;
  std::mutex mutex;
  std::optional<Bounds> bounds;
  Session session;
};

py::object bounds(WatchedSession& self) {
  std::unique_lock lock(self.mutex);
  const std::optional<Bounds> known = self.bounds;
  lock.unlock();
  if (!known) return py::none();
  return py::make_tuple(fraction_of(known->lower), fraction_of(known->likely_lower),
                        fraction_of(known->upper),
                        known->estimate ? py::object(fraction_of(*known->estimate)) : py::none());
}

py::tuple count(WatchedSession& self, const py::handle& watch, double epsilon, double delta,
                const py::handle& assumptions, bool estimate) {
  CountOptions options{self.assumed(assumptions), epsilon, delta};
  options.estimate = estimate;
  options.on_bounds = [&](const Bounds& found) { self.keep(found); };
  self.keep(std::nullopt);
  const Count result = self.run(watch, [&](const std::stop_token& stop) {
    options.stop = stop;
    return self.session.count(options);
  });
  return py::make_tuple(fraction_of(result.value), fraction_of(result.lower),
                        fraction_of(result.upper), result.is_exact, result.is_satisfiable,
                        fraction_of(result.imaginary));
}

/// Solutions cross as their literals, end to end as C ints, and their number.
struct Rows {
  bool add(std::span<const int> literals) {
    bytes.append(reinterpret_cast<const char*>(literals.data()), literals.size_bytes());
    ++count;
    return true;
  }
  py::tuple for_python() const { return py::make_tuple(py::bytearray(bytes), count); }

  std::string bytes;
  std::uint64_t count = 0;
};

py::tuple sample(WatchedSession& self, const py::handle& watch, std::uint64_t samples,
                 double epsilon, double delta, const py::handle& assumptions, bool full, bool batch,
                 bool distinct) {
  SampleOptions options{self.assumed(assumptions), epsilon, delta, full};
  options.batch = batch;
  options.distinct = distinct;
  Rows rows;
  wait_for(self.reports, watch, [&](const std::stop_token& stop) {
    options.stop = stop;
    self.session.sample(samples, std::bind_front(&Rows::add, &rows), options);
  });
  return rows.for_python();
}

/// So many, unless the list ends first.
py::tuple take(WatchedSession& self, const py::handle& watch, Solutions& solutions,
               std::uint64_t most) {
  Rows rows;
  wait_for(self.reports, watch, [&](const std::stop_token& stop) {
    while (const auto next = rows.count < most ? solutions.next(stop) : std::nullopt)
      rows.add(*next);
  });
  return rows.for_python();
}

py::tuple marginals(WatchedSession& self, const py::handle& watch, double epsilon, double delta,
                    const py::handle& assumptions) {
  const std::vector<int> assumed = self.assumed(assumptions);
  const Marginals found = self.run(watch, [&](const std::stop_token& stop) {
    return self.session.marginals({assumed, epsilon, delta, stop});
  });
  return py::make_tuple(found.shares, found.is_exact, found.samples);
}

std::vector<std::vector<int>> cover(WatchedSession& self, const py::handle& watch,
                                    unsigned strength, const py::handle& assumptions) {
  const std::vector<int> assumed = self.assumed(assumptions);
  return self.run(watch, [&](const std::stop_token& stop) {
    return self.session.cover({assumed, strength, stop});
  });
}

std::string compile(WatchedSession& self, const py::handle& watch, CircuitFormat format,
                    const py::handle& assumptions) {
  const std::vector<int> assumed = self.assumed(assumptions);
  return self.run(watch, [&](const std::stop_token& stop) {
    return self.session.compile({assumed, format, stop}).text;
  });
}

py::object sample_quality(const WatchedSession& self) {
  const std::optional<SampleQuality> quality = self.session.sample_quality();
  if (!quality) return py::none();
  return py::make_tuple(quality->is_exact, quality->is_independent);
}

py::tuple simplify(WatchedSession& self, const py::handle& watch) {
  Simplified result;
  std::string dimacs;
  wait_for(self.reports, watch, [&](const std::stop_token& stop) {
    result = self.session.simplify({stop});
    dimacs = result.formula.dimacs();
  });
  return py::make_tuple(dimacs, result.original, result.free_variables);
}

py::tuple check(WatchedSession& self, const py::handle& watch, const py::handle& samples,
                const py::handle& assumptions, unsigned coverage) {
  const std::vector<int> literals =
      lists_of(samples, "the samples", "sample", self.session.formula());
  const std::vector<int> assumed = self.assumed(assumptions);
  const SampleSource source = [&](const auto& take) {
    for (auto start = literals.begin(); start != literals.end();) {
      const auto end = std::find(start, literals.end(), 0);
      take({start, end});
      start = end + 1;
    }
  };
  const SampleCheck found = self.run(watch, [&](const std::stop_token& stop) {
    return self.session.check(source, {stop, assumed, coverage});
  });
  py::dict p_values;
  for (const auto& [name, p_value] : found.tests) p_values[name.c_str()] = p_value;
  return py::make_tuple(found.passed, found.samples, found.invalid, found.first_invalid, p_values,
                        found.covered, found.coverable);
}

std::vector<int> support(WatchedSession& self, const py::handle& watch, bool minimal) {
  return self.run(watch, [&](const std::stop_token& stop) {
    return self.session.support({minimal, stop});
  });
}

Formula load(const py::handle& watch, const std::string& path, bool unweighted) {
  Formula formula;
  Reports none;
  wait_for(none, watch, [&](const std::stop_token& stop) {
    formula = Formula::load(path, {unweighted, stop});
  });
  return formula;
}

Formula parse(const py::handle& watch, const std::string& text, bool unweighted) {
  Formula formula;
  Reports none;
  wait_for(none, watch, [&](const std::stop_token& stop) {
    formula = Formula::parse(text, {unweighted, stop});
  });
  return formula;
}

void bind_formula(py::module_& module) {
  py::class_<Formula>(module, "Formula")
      .def(py::init<>())
      .def_static("load", load)
      .def_static("parse", parse)
      .def("declare", &Formula::declare_variables)
      .def("constants",
           [](const Formula& self) {
             py::list constants;
             for (const auto& [name, variables, is_boolean] : self.constants())
               constants.append(py::make_tuple(name, variables, is_boolean));
             return constants;
           })
      .def("set_name", &Formula::set_name)
      .def("literals",
           [](const Formula& self, const py::handle& words) {
             return integers_of(words, "the variables", self);
           })
      .def("warnings", &Formula::warnings)
      .def("add_clauses",
           [](Formula& self, const py::handle& clauses) {
             self.add_clauses(clauses_of(clauses, self));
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
      .value("envelope", Engine::envelope);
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
      .def("variable_count",
           [](const WatchedSession& self) { return self.session.formula().variable_count(); })
      .def("projection",
           [](const WatchedSession& self) { return self.session.formula().projection(); })
      .def("add_clauses",
           [](WatchedSession& self, const py::handle& clauses) {
             self.session.add_clauses(clauses_of(clauses, self.session.formula()));
           })
      .def("add_xor",
           [](WatchedSession& self, const py::handle& literals) {
             self.session.add_xor(integers_of(literals, "the XOR", self.session.formula()));
           })
      .def("names", [](const WatchedSession& self) { return self.session.formula().names(); })
      .def("literals",
           [](const WatchedSession& self, const py::handle& words) {
             return integers_of(words, "the variables", self.session.formula());
           })
      .def("set_weights",
           [](WatchedSession& self, int variable, const Parts& if_true, const Parts& if_false) {
             self.session.set_complex_weights(variable, weight_of(if_true), weight_of(if_false));
           })
      .def("solutions",
           [](WatchedSession& self, const py::handle& assumptions) {
             return self.session.list({self.assumed(assumptions)});
           })
      .def("take", take)
      .def("marginals", marginals)
      .def("cover", cover)
      .def("compile", compile)
      .def("support", support)
      .def("count", count)
      .def("bounds", bounds)
      .def("sample", sample)
      .def("sample_quality", sample_quality)
      .def("simplify", simplify)
      .def("check", check);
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
  bind_error<FileError>(module, "FileError", error, "A file cannot be read or understood.");
  bind_error<Unsupported>(module, "Unsupported", error,
                          "What was asked cannot be done with these weights, or by this engine.");
  bind_error<NoSolutions>(module, "NoSolutions", error,
                          "There is nothing to sample, share out or cover.");
}

}  // namespace
}  // namespace quadrat::python

PYBIND11_MODULE(_native, module) {
  module.attr("version") = QUADRAT_VERSION;
  quadrat::python::bind_errors(module);
  quadrat::python::bind_formula(module);
  quadrat::python::bind_session(module);
}
