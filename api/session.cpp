#include "quadrat/session.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <set>
#include <stdexcept>
#include <utility>

#include "api/explanation.hpp"
#include "api/requests.hpp"
#include "api/session_access.hpp"
#include "circuit/circuit_text.hpp"
#include "core/cancellation.hpp"
#include "formats/conditions.hpp"
#include "formats/expressions/expression_gates.hpp"
#include "formats/formula_data.hpp"
#include "formats/saved/saved_formula.hpp"
#include "queries/check/sample_check.hpp"
#include "queries/cover/covering.hpp"
#include "queries/shown_marginals.hpp"
#include "queries/workspace.hpp"

namespace quadrat {
namespace {

using internal::Assumptions;
using internal::FormulaAccess;
using internal::SamplingMethod;

void set_signs(std::vector<int>& literals, const internal::Bits& values) {
  for (std::size_t place = 0; place < literals.size(); ++place) {
    literals[place] = values[place] ? std::abs(literals[place]) : -std::abs(literals[place]);
  }
}

std::string blame(const Assumptions& assumptions, const NoSolutions& error) {
  const auto clash = std::ranges::adjacent_find(assumptions, {}, &internal::Lit::var);
  if (clash == assumptions.end()) return fmt::format("under the assumptions, {}", error.what());
  return fmt::format("the assumptions contradict each other in variable {}", clash->var() + 1);
}

std::vector<int> numbers_of_literals(std::span<const internal::Lit> literals) {
  std::vector<int> numbers(literals.size());
  std::ranges::transform(literals, numbers.begin(), &internal::Lit::dimacs);
  return numbers;
}

/// What a circuit that was compiled under these assumptions stands for.
internal::Formula model_of_circuit(const internal::Formula& formula,
                                   const Assumptions& assumptions) {
  internal::Formula model = assuming(formula, assumptions);
  if (model.fault_tree) model.fault_tree->top_events.clear();
  return model;
}

/// Refuses a call from a callback or another thread while one is under way.
class Call {
 public:
  explicit Call(std::atomic<bool>& is_busy) : is_busy_(is_busy) {
    if (is_busy_.exchange(true)) throw std::logic_error("the session is busy with another call");
  }
  ~Call() { is_busy_ = false; }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

 private:
  std::atomic<bool>& is_busy_;
};

}  // namespace

class Session::State {
 public:
  State(Formula given, const SessionOptions& options)
      : formula(std::move(given)),
        contents(FormulaAccess::lasting_contents(formula)),
        workspace(contents, internal::pipeline_options(options)) {
    note_comparisons();
  }

  void note_comparisons() {
    for (const internal::Var var : variables_of_comparisons(contents)) comparisons.insert(var + 1);
  }

  /// The user would take such a number for a new variable, as no call of theirs has added it.
  void refuse_comparisons_among(std::span<const int> numbers) const {
    for (const std::int64_t number : comparisons.empty() ? std::span<const int>() : numbers) {
      if (!comparisons.contains(std::abs(number))) continue;
      throw std::invalid_argument(
          fmt::format("variable {} stands for the assumption {}; new variables begin at {}",
                      std::abs(number), contents.names.at(internal::Lit::from_dimacs(number).var()),
                      contents.variable_count + 1));
    }
  }

  void add(std::span<const int> numbers, const std::function<void(Formula&)>& edit) {
    const Call call(is_busy);
    refuse_comparisons_among(numbers);
    edit(formula);
    workspace.note_new_clauses();
  }

  /// Returns `question(assumptions)`.
  auto ask(const std::vector<int>& assumed, const std::stop_token& stop, auto question) {
    const Call call(is_busy);
    const internal::CancellationScope scope(stop);
    internal::throw_if_cancelled();
    const Assumptions assumptions = internal::checked_assumptions(assumed, contents);
    try {
      return question(assumptions);
    } catch (const NoSolutions& error) {
      if (assumed.empty()) throw;
      throw NoSolutions(blame(assumptions, error).c_str());
    }
  }

  Formula formula;
  internal::Formula& contents;
  internal::Workspace workspace;
  std::optional<SampleQuality> sample_quality;
  std::optional<Coverage> coverage;
  /// The numbers of the variables that assumptions have added.
  std::set<std::int64_t> comparisons;
  std::atomic<bool> is_busy = false;
};

struct Solutions::State {
  std::unique_ptr<internal::Lister> lister;
  /// Of the projected variables.
  std::vector<int> literals;
};

Solutions::Solutions(std::unique_ptr<State> state) : state_(std::move(state)) {}
Solutions::Solutions(Solutions&& other) noexcept = default;
Solutions& Solutions::operator=(Solutions&& other) noexcept = default;
Solutions::~Solutions() = default;

std::optional<std::span<const int>> Solutions::next(const std::stop_token& stop) {
  // It stays empty if there is an exception.
  std::unique_ptr<State> state = std::move(state_);
  if (!state) throw std::logic_error("the list of solutions has failed, or been moved from");
  const internal::CancellationScope scope(stop);
  const internal::Bits* const solution = state->lister->next();
  internal::throw_if_cancelled();
  state_ = std::move(state);
  if (solution == nullptr) return std::nullopt;
  set_signs(state_->literals, *solution);
  return state_->literals;
}

Session::Session(Formula formula, const SessionOptions& options)
    : state_(std::make_unique<State>(std::move(formula), options)) {}
Session::Session(Session&& other) noexcept = default;
Session& Session::operator=(Session&& other) noexcept = default;
Session::~Session() = default;

Session::State& Session::state() const {
  if (!state_) throw std::logic_error("the session has been moved from");
  return *state_;
}

const Formula& Session::formula() const { return state().formula; }

std::string Session::save() const {
  const Call call(state().is_busy);
  const auto [circuit, assumptions] = state().workspace.circuits().most_general();
  return saved_text(state().contents, circuit, assumptions);
}

std::vector<int> Session::assumptions(const std::vector<std::string>& words) {
  const Call call(state().is_busy);
  const internal::Var before = state().contents.variable_count;
  const std::vector<internal::Lit> literals = add_conditions(words, state().contents);
  if (state().contents.variable_count != before) {
    state().note_comparisons();
    state().workspace.note_new_clauses();
  }
  return numbers_of_literals(literals);
}

void Session::add_clause(const std::vector<int>& literals) {
  state().add(literals, [&](Formula& formula) { formula.add_clause(literals); });
}

void Session::add_clauses(std::span<const int> literals) {
  state().add(literals, [&](Formula& formula) { formula.add_clauses(literals); });
}

void Session::add_xor(const std::vector<int>& literals) {
  state().add(literals, [&](Formula& formula) { formula.add_xor(literals); });
}

void Session::add_linear(const std::vector<int>& literals, Comparison comparison,
                         const mpz_class& bound, const std::vector<mpz_class>& coefficients) {
  state().add(literals, [&](Formula& formula) {
    formula.add_linear(literals, comparison, bound, coefficients);
  });
}

void Session::add_gate(int output, GateKind kind, const std::vector<int>& inputs) {
  std::vector<int> numbers = inputs;
  numbers.push_back(output);
  state().add(numbers, [&](Formula& formula) { formula.add_gate(output, kind, inputs); });
}

void Session::require(std::string_view expression) {
  state().add({}, [&](Formula& formula) { formula.require(expression); });
}

void Session::set_weights(int variable, mpq_class if_true, mpq_class if_false) {
  set_complex_weights(variable, {std::move(if_true)}, {std::move(if_false)});
}

void Session::set_complex_weights(int variable, ComplexWeight if_true, ComplexWeight if_false) {
  const Call call(state().is_busy);
  state().formula.set_complex_weights(variable, std::move(if_true), std::move(if_false));
  state().workspace.note_new_weights();
}

std::vector<int> Session::support(const SupportOptions& options) {
  std::vector<int> support;
  state().ask({}, options.stop, [&](const Assumptions& top_event) {
    state().workspace.with_pipeline(top_event, [&](internal::Pipeline& pipeline) {
      support = internal::numbers_of(pipeline.support(options.minimal));
    });
  });
  return support;
}

Simplified Session::simplify(const SimplifyOptions& options) {
  internal::SimplifiedFormula found;
  state().ask({}, options.stop, [&](const Assumptions& top_event) {
    state().workspace.with_pipeline(
        top_event, [&](internal::Pipeline& pipeline) { found = pipeline.simplify(); });
  });
  Simplified result{FormulaAccess::wrap(std::move(found.formula)),
                    {},
                    internal::numbers_of(found.free_variables)};
  for (const auto& var : found.original) {
    result.original.push_back(var ? static_cast<int>(*var) + 1 : 0);
  }
  return result;
}

Count Session::count(const CountOptions& options) {
  internal::Guarantee{options.epsilon, options.delta}.validate();
  return state().ask(options.assumptions, options.stop, [&](const Assumptions& assumptions) {
    return state().workspace.count(assumptions, options);
  });
}

void Session::sample(std::uint64_t samples, const SampleCallback& take,
                     const SampleOptions& options) {
  const internal::SampleRequest request{samples, {options.epsilon, options.delta}, options.batch};
  request.guarantee.validate();
  if (!take) throw std::invalid_argument("the callback for the samples is empty");
  if (options.batch && options.distinct) {
    throw std::invalid_argument("batch and distinct exclude each other");
  }

  std::vector<int> numbers;
  const auto hand_over = [&](std::span<const internal::Lit> sample) {
    internal::throw_if_cancelled();
    numbers.resize(sample.size());
    std::ranges::transform(sample, numbers.begin(), &internal::Lit::dimacs);
    return take(numbers);
  };
  {
    const Call call(state().is_busy);
    state().sample_quality.reset();
  }
  state().ask(options.assumptions, options.stop, [&](const Assumptions& assumptions) {
    internal::Workspace& workspace = state().workspace;
    const SamplingMethod method =
        options.distinct ? workspace.sample_distinct(assumptions, request, options.full, hand_over)
                         : workspace.sample(assumptions, request, options.full, hand_over);
    workspace.options().remark(fmt::format("sampled by {}", name_of(method)));
    state().sample_quality = quality_of(method);
    if (options.distinct) state().sample_quality->is_independent = false;
  });
}

std::vector<std::vector<int>> Session::sample(std::uint64_t samples, const SampleOptions& options) {
  std::vector<std::vector<int>> all;
  const auto keep = [&](std::span<const int> sample) {
    all.emplace_back(sample.begin(), sample.end());
    return true;
  };
  sample(samples, keep, options);
  return all;
}

std::optional<SampleQuality> Session::sample_quality() const { return state().sample_quality; }

Marginals Session::marginals(const MarginalOptions& options) {
  return state().ask(options.assumptions, options.stop, [&](const Assumptions& assumptions) {
    return shown_marginals(state().workspace, assumptions,
                           {{options.epsilon, options.delta},
                            shown_variables(options.show, state().contents),
                            options.values,
                            options.sensitivity});
  });
}

std::vector<int> Session::backbone(const BackboneOptions& options) {
  return state().ask(options.assumptions, options.stop, [&](const Assumptions& assumptions) {
    const auto shown = shown_variables(options.show, state().contents);
    return numbers_of_literals(
        state().workspace.backbone(assumptions, shown ? *shown : usually_shown(state().contents)));
  });
}

std::vector<Cause> Session::explain(const ExplainOptions& options) {
  return state().ask(options.assumptions, options.stop, [&](const Assumptions&) {
    return explanation_of(state().contents, options.assumptions,
                          state().workspace.options().progress);
  });
}

Best Session::best(const BestOptions& options) {
  if (options.count == 0) throw std::invalid_argument("the number of solutions must be above 0");
  if (!options.minimize.empty() && !options.maximize.empty())
    throw std::invalid_argument("minimize and maximize exclude each other");
  internal::BestRequest request{options.count, {}, options.on_best};
  if (const std::string text = options.minimize + options.maximize; !text.empty()) {
    request.make_objective = [text,
                              is_maximised = options.minimize.empty()](internal::Formula& formula) {
      return internal::Objective{linear_form_of(text, formula), is_maximised};
    };
  }
  return state().ask(options.assumptions, options.stop, [&](const Assumptions& assumptions) {
    return state().workspace.best(assumptions, request);
  });
}

Evaluation Session::evaluate(std::span<const double> weights, const EvaluateOptions& options) {
  return state().ask(options.assumptions, options.stop, [&](const Assumptions& assumptions) {
    const std::size_t length = 2 * state().contents.projected_count();
    if (length == 0) throw std::invalid_argument("the formula has no projected variable to weigh");
    if (weights.size() % length != 0) {
      throw std::invalid_argument(fmt::format(
          "each vector needs {} weights, two for each projected variable, but there are {} in all",
          length, weights.size()));
    }
    return state().workspace.evaluate(assumptions, weights, weights.size() / length,
                                      options.gradients);
  });
}

Solutions Session::list(const ListOptions& options) {
  return state().ask(options.assumptions, {}, [&](const Assumptions& assumptions) {
    return Solutions(std::make_unique<Solutions::State>(
        Solutions::State{state().workspace.lister(assumptions), formula().projection()}));
  });
}

std::vector<std::vector<int>> Session::cover(const CoverOptions& options) {
  internal::CoverRequest request = cover_request(options, state().contents);
  const auto as_lists = [&](const std::vector<internal::Bits>& solutions) {
    std::vector<std::vector<int>> lists(solutions.size(), formula().projection());
    for (std::size_t i = 0; i < lists.size(); ++i) set_signs(lists[i], solutions[i]);
    return lists;
  };
  if (options.on_cover)
    request.tell = [&](const auto& solutions) { options.on_cover(as_lists(solutions)); };
  return state().ask(options.assumptions, options.stop, [&](const Assumptions& assumptions) {
    state().coverage.reset();
    const internal::Cover found =
        find_cover(assuming(state().contents, assumptions), request, state().workspace.options());
    if (found.solutions.empty()) throw NoSolutions("the formula has no solutions to cover");
    state().coverage = found.coverage;
    return as_lists(found.solutions);
  });
}

std::optional<Coverage> Session::coverage() const { return state().coverage; }

Compiled Session::compile(const CompileOptions& options) {
  return state().ask(options.assumptions, options.stop, [&](const Assumptions& assumptions) {
    Compiled compiled =
        write_circuit(*state().workspace.compile(assumptions), state().contents, options.format);
    if (options.with_model)
      compiled.model = model_text(model_of_circuit(state().contents, assumptions), compiled.text);
    return compiled;
  });
}

SampleCheck Session::check(const SampleSource& samples, const CheckOptions& options) {
  if (!samples) throw std::invalid_argument("the source of the samples is empty");
  if (options.coverage != 0) internal::validate_strength(options.coverage);
  return state().ask(options.assumptions, options.stop, [&](const Assumptions& assumptions) {
    return check_samples(assuming(state().contents, assumptions), samples, options.coverage,
                         state().workspace.options());
  });
}

void internal::SessionAccess::attach(Session& session, RemoteWorkers& remote_workers,
                                     RemoteWorkers& remote_searchers) {
  session.state().workspace.options().remote_workers = &remote_workers;
  session.state().workspace.options().remote_searchers = &remote_searchers;
}

}  // namespace quadrat
