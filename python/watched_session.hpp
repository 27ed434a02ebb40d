#pragma once

// The questions of a Session, with answers that Python can take.

#include <fmt/format.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "integers.hpp"
#include "quadrat/quadrat.hpp"
#include "waiting.hpp"

namespace quadrat::python {

/// An int, or a Fraction if it is not whole. Python converts hexadecimal at any length.
inline py::object number_of(const mpq_class& number) {
  const auto whole = [](const mpz_class& part) {
    return py::module_::import("builtins").attr("int")(part.get_str(16), 16);
  };
  if (number.get_den() == 1) return whole(number.get_num());
  return py::module_::import("fractions")
      .attr("Fraction")(whole(number.get_num()), whole(number.get_den()));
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

/// NumPy takes them without a copy.
struct Doubles {
  std::vector<double> values;
};

/// A session, and where its progress waits for Python's thread. What watches it comes with each
/// call: kept here, it would be hidden from the garbage collector.
struct WatchedSession {
  using Watch = const py::handle&;
  using Shown = std::optional<std::vector<int>>;

  WatchedSession(Formula& formula, SessionOptions options)
      : session(std::move(formula), reports.attach(std::move(options))) {}

  std::vector<int> assumed(const py::handle& assumptions) {
    return assumptions_of(assumptions, "the assumptions", session);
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

  py::tuple marginals(Watch watch, double epsilon, double delta, const py::handle& assumptions,
                      const Shown& show, unsigned most_values, bool wants_sensitivities) {
    const Marginals found =
        ask(watch, &Session::marginals,
            {assumed(assumptions), epsilon, delta, {}, show, most_values, wants_sensitivities});
    std::map<std::size_t, std::string> tiny;
    for (const auto& [place, share] : found.tiny_shares) {
      mp_exp_t exponent = 0;
      const std::string digits = share.get_str(exponent, 10, std::numeric_limits<double>::digits10);
      tiny[place] = fmt::format("0.{}e{}", digits, exponent);
    }
    py::list values;
    for (const auto& [name, value, share] : found.values)
      values.append(py::make_tuple(name, number_of(value), share));
    py::list sensitivities;
    for (const mpq_class& sensitivity : found.sensitivities)
      sensitivities.append(number_of(sensitivity));
    return py::make_tuple(found.variables, found.shares, tiny, found.is_exact, found.samples,
                          values, sensitivities);
  }

  std::vector<int> backbone(Watch watch, const py::handle& assumptions, const Shown& show) {
    return ask(watch, &Session::backbone, {assumed(assumptions), show});
  }

  py::list explain(Watch watch, const py::handle& assumptions) {
    py::list causes;
    for (const auto& [text, file, line, literals] :
         ask(watch, &Session::explain, {assumed(assumptions)}))
      causes.append(py::make_tuple(text, py::bytes(file), line, literals));
    return causes;
  }

  /// `best` then has its answer, or the last one before it was stopped.
  void find_best(Watch watch, std::size_t wanted, const std::string& minimize,
                 const std::string& maximize, const py::handle& assumptions) {
    const auto keep = [&](std::optional<Best> latest) {
      const std::lock_guard lock(mutex);
      latest_best = std::move(latest);
    };
    keep(std::nullopt);
    keep(ask(watch, &Session::best, {assumed(assumptions), wanted, minimize, maximize, {}, keep}));
  }

  py::object best() {
    std::unique_lock lock(mutex);
    const std::optional<Best> known = std::exchange(latest_best, std::nullopt);
    lock.unlock();
    if (!known) return py::none();
    py::list solutions;
    py::list values;
    for (const auto& [literals, value] : known->solutions) {
      solutions.append(literals);
      values.append(number_of(value));
    }
    return py::make_tuple(solutions, values, known->is_optimal, number_of(known->bound),
                          known->rounding_error);
  }

  /// The weights are contiguous doubles.
  std::pair<Doubles, Doubles> evaluate(Watch watch, const py::buffer& weights, bool gradients,
                                       const py::handle& assumptions) {
    const py::buffer_info view = weights.request();
    const std::span numbers(static_cast<const double*>(view.ptr),
                            view.size * view.itemsize / sizeof(double));
    Evaluation found = result_of(reports, watch, EvaluateOptions{assumed(assumptions), gradients},
                                 std::bind_front(&Session::evaluate, &session, numbers));
    return {{std::move(found.log_counts)}, {std::move(found.gradients)}};
  }

  /// The rows, and the indices of those to keep that were left out.
  py::tuple cover(Watch watch, unsigned strength, const py::handle& assumptions,
                  std::optional<std::size_t> rows, const py::list& keep, unsigned most_values,
                  bool drop_stale) {
    CoverOptions options{assumed(assumptions), strength, {}, {}, rows, {}, most_values};
    for (const py::handle row : keep)
      options.keep.push_back(assumptions_of(row, "a row to keep", session));
    std::vector<std::size_t> stale;
    options.on_stale_row = [&](std::size_t index) {
      stale.push_back(index);
      if (drop_stale) return;
      throw std::invalid_argument(
          fmt::format("the row to keep at index {} is no solution; explain(assumptions=row) says "
                      "why, and drop_stale=True leaves it out",
                      index));
    };
    const std::vector<std::vector<int>> found = ask(watch, &Session::cover, options);
    return py::make_tuple(found, stale);
  }

  py::object coverage() const {
    const std::optional<Coverage> known = session.coverage();
    if (!known) return py::none();
    return py::make_tuple(known->covered, known->coverable);
  }

  std::pair<std::string, std::string> compile(Watch watch, CircuitFormat format,
                                              const py::handle& assumptions, bool with_model) {
    Compiled found = ask(watch, &Session::compile, {assumed(assumptions), format, {}, with_model});
    return {std::move(found.text), std::move(found.model)};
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
                          found.covered, found.coverable,
                          py::tuple(py::cast(found.favoured_literals)));
  }

  Reports reports;
  std::mutex mutex;
  std::optional<Bounds> latest_bounds;
  std::optional<Best> latest_best;
  Session session;
};

}  // namespace quadrat::python
