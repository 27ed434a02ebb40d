// The library as it is, for the package in quadrat/ to dress up.

#include <fmt/core.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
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

/// An int, or a Fraction if it is not whole. Python converts hexadecimal at any length.
py::object number_of(const mpq_class& number) {
  const auto whole = [](const mpz_class& part) {
    return py::module_::import("builtins").attr("int")(part.get_str(16), 16);
  };
  if (number.get_den() == 1) return whole(number.get_num());
  return py::module_::import("fractions")
      .attr("Fraction")(whole(number.get_num()), whole(number.get_den()));
}

/// The real and the imaginary part, each as a fraction in hexadecimal.
using Parts = std::pair<std::string, std::string>;

ComplexWeight weight_of(const Parts& parts) {
  return {mpq_class(parts.first, 16), mpq_class(parts.second, 16)};
}

/// Returns `job(options)` for options that can stop it, and waits for it as `wait_for` does.
template <class Options, class Job>
auto result_of(Reports& reports, const py::handle& watch, Options options, Job job) {
  std::invoke_result_t<Job, const Options&> result;
  wait_for(reports, watch, [&](const std::stop_token& stop) {
    options.stop = stop;
    result = job(options);
  });
  return result;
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

/// A session, and where its progress waits for Python's thread. What watches it comes with each
/// call: kept here, it would be hidden from the garbage collector.
struct WatchedSession {
  using Watch = const py::handle&;

  WatchedSession(Formula& formula, SessionOptions options)
      : session(std::move(formula), reports.attach(std::move(options))) {}

  std::vector<int> assumed(const py::handle& assumptions) const {
    return integers_of(assumptions, "the assumptions", session.formula(), false);
  }

  template <class Result, class Options>
  Result ask(Watch watch, Result (Session::*question)(const Options&), const Options& options) {
    return result_of(reports, watch, options, std::bind_front(question, &session));
  }

  py::tuple count(Watch watch, double epsilon, double delta, const py::handle& assumptions,
                  bool estimate) {
    const auto keep = [&](std::optional<Bounds> latest) {
      const std::lock_guard lock(mutex);
      latest_bounds = std::move(latest);
    };
    const CountOptions options{assumed(assumptions), epsilon, delta, {}, keep, estimate};
    keep(std::nullopt);
    const Count found = ask(watch, &Session::count, options);
    return py::make_tuple(number_of(found.value), number_of(found.lower), number_of(found.upper),
                          found.is_exact, found.is_satisfiable, number_of(found.imaginary),
                          found.rounding_error);
  }

  py::object bounds() {
    std::unique_lock lock(mutex);
    const std::optional<Bounds> known = latest_bounds;
    lock.unlock();
    if (!known) return py::none();
    return py::make_tuple(number_of(known->lower), number_of(known->likely_lower),
                          number_of(known->upper),
                          known->estimate ? number_of(*known->estimate) : py::none(),
                          known->likely_upper ? number_of(*known->likely_upper) : py::none());
  }

  py::tuple sample(Watch watch, std::uint64_t samples, double epsilon, double delta,
                   const py::handle& assumptions, bool full, bool batch, bool distinct) {
    const std::vector<int> literals = assumed(assumptions);
    Rows rows;
    wait_for(reports, watch, [&](const std::stop_token& stop) {
      session.sample(samples, std::bind_front(&Rows::add, &rows),
                     {literals, epsilon, delta, full, stop, batch, distinct});
    });
    return rows.for_python();
  }

  py::object sample_quality() const {
    const std::optional<SampleQuality> quality = session.sample_quality();
    if (!quality) return py::none();
    return py::make_tuple(quality->is_exact, quality->is_independent);
  }

  /// Takes so many solutions, unless the list ends first.
  py::tuple take(Watch watch, Solutions& solutions, std::uint64_t most) {
    Rows rows;
    wait_for(reports, watch, [&](const std::stop_token& stop) {
      while (const auto next = rows.count < most ? solutions.next(stop) : std::nullopt)
        rows.add(*next);
    });
    return rows.for_python();
  }

  py::tuple marginals(Watch watch, double epsilon, double delta, const py::handle& assumptions) {
    const Marginals found = ask(watch, &Session::marginals, {assumed(assumptions), epsilon, delta});
    std::map<std::size_t, std::string> tiny;
    for (const auto& [place, share] : found.tiny_shares) {
      mp_exp_t exponent = 0;
      const std::string digits = share.get_str(exponent, 10, std::numeric_limits<double>::digits10);
      tiny[place] = fmt::format("0.{}e{}", digits, exponent);
    }
    return py::make_tuple(found.shares, tiny, found.is_exact, found.samples, found.outputs);
  }

  std::vector<std::vector<int>> cover(Watch watch, unsigned strength,
                                      const py::handle& assumptions) {
    return ask(watch, &Session::cover, {assumed(assumptions), strength});
  }

  std::string compile(Watch watch, CircuitFormat format, const py::handle& assumptions) {
    return ask(watch, &Session::compile, {assumed(assumptions), format}).text;
  }

  std::vector<int> support(Watch watch, bool minimal) {
    return ask(watch, &Session::support, {minimal});
  }

  auto simplify(Watch watch) {
    return result_of(reports, watch, SimplifyOptions(), [&](const SimplifyOptions& options) {
      const Simplified found = session.simplify(options);
      return std::tuple(found.formula.dimacs(), found.original, found.free_variables);
    });
  }

  py::tuple check(Watch watch, const py::handle& samples, const py::handle& assumptions,
                  unsigned coverage) {
    const std::vector<int> literals = lists_of(samples, "the samples", "sample", session.formula());
    const SampleSource source = [&](const auto& take_sample) {
      for (auto start = literals.begin(); start != literals.end();) {
        const auto end = std::find(start, literals.end(), 0);
        take_sample({start, end});
        start = end + 1;
      }
    };
    const SampleCheck found =
        result_of(reports, watch, CheckOptions{{}, assumed(assumptions), coverage},
                  std::bind_front(&Session::check, &session, source));
    py::dict p_values;
    for (const auto& [name, p_value] : found.tests) p_values[name.c_str()] = p_value;
    return py::make_tuple(found.passed, found.samples, found.invalid, found.first_invalid, p_values,
                          found.covered, found.coverable);
  }

  Reports reports;
  std::mutex mutex;
  std::optional<Bounds> latest_bounds;
  Session session;
};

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
