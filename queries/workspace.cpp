#include "queries/workspace.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_set>
#include <utility>

#include "circuit/rewriting.hpp"
#include "core/cancellation.hpp"
#include "core/places.hpp"
#include "core/table_clauses.hpp"
#include "portfolio/engines.hpp"
#include "portfolio/make_pipeline.hpp"
#include "queries/backbone.hpp"
#include "queries/completer.hpp"
#include "queries/exact_marginals.hpp"
#include "queries/output_shares.hpp"
#include "sampler/circuit_sampler.hpp"

namespace quadrat::internal {
namespace {

// A few seconds.
constexpr double worth_of_exact_shares = 3e9;

std::uint64_t whole_above(double number) {
  return static_cast<std::uint64_t>(std::ceil(std::min(number, 0x1p62)));
}

/// Enough for the marginals of so many variables.
SampleRequest samples_for(const Guarantee& marginals, std::size_t variables) {
  const double noise = 0.75 * marginals.epsilon;
  const double tails = 2 * static_cast<double>(std::max<std::size_t>(variables, 1));
  const double log_odds = std::log(2 * tails) - std::log(marginals.delta);
  return {whole_above(log_odds / (2 * noise * noise)),
          {above_zero(marginals.epsilon / 2), above_zero(marginals.delta / 2)}};
}

SampleRequest require_feasible(const SampleRequest& request) {
  if (request.samples < whole_above(0x1p62)) return request;
  throw Unsupported("so small an epsilon would take over 10^18 samples; it needs the exact engine");
}

Formula without_solutions(Formula formula, const std::unordered_set<Bits>& solutions) {
  for (const Bits& solution : solutions)
    formula.clauses.add(projected_literals(formula, ~solution));
  return formula;
}

}  // namespace

Workspace::Workspace(const Formula& formula, Options options)
    : formula_(formula), options_(std::move(options)), circuits_(formula, options_) {
  adopt_given_circuit();
}

void Workspace::adopt_given_circuit() {
  if (auto circuit = given_circuit(formula_))
    circuits_.adopt(formula_.compiled->assumptions, std::move(circuit));
}

void Workspace::note_new_clauses() {
  pipelines_.clear();
  circuits_.clear();
  batches_.reset();
  adopt_given_circuit();
}

void Workspace::note_new_weights() {
  pipelines_.clear();
  circuits_.note_new_weights();
  batches_.reset();
}

Pipeline& Workspace::pipeline_under(const Assumptions& assumptions) {
  if (const auto known = pipelines_.find(assumptions); known != pipelines_.end())
    return *known->second;
  if (!assumptions.empty()) {
    std::erase_if(pipelines_, [](const auto& entry) { return !entry.first.empty(); });
  }
  // Each has a seed of its own, or one answer would repeat the random choices of another. The first
  // has the user's, so that it agrees with the command line.
  Options options = options_;
  if (pipelines_made_++ > 0) {
    options.seed = RandomStream({options.seed, Purpose::later_pipeline}, pipelines_made_).word();
  }
  auto pipeline = make_pipeline(share_assuming(formula_, assumptions), std::move(options));
  return *(pipelines_[assumptions] = std::move(pipeline));
}

void Workspace::with_pipeline(const Assumptions& assumptions,
                              const std::function<void(Pipeline&)>& question) {
  try {
    question(pipeline_under(assumptions));
  } catch (...) {
    // It may have been in the middle of a step.
    pipelines_.erase(assumptions);
    throw;
  }
  // The answer stands, but a late cancellation may have cut short other work that it keeps.
  if (current_stop_token().stop_requested()) pipelines_.erase(assumptions);
}

void Workspace::ask_pipeline(const Assumptions& assumptions,
                             const std::function<bool(Pipeline&)>& question) {
  const bool is_fresh = !pipelines_.contains(assumptions);
  with_pipeline(assumptions, [&](Pipeline& pipeline) {
    const bool is_exact = question(pipeline);
    exact_work_ = is_exact ? pipeline.spent() : 0;
    if (is_fresh) circuits_.note_fresh_start(pipeline.spent(), is_exact);
  });
}

auto Workspace::guarded(auto compile) {
  try {
    auto result = compile();
    throw_if_cancelled();
    return result;
  } catch (...) {
    circuits_.drop_unfinished();
    throw;
  }
}

bool Workspace::may_use_circuits() {
  return !formula_.is_complex() && !formula_.has_weighted_tables() &&
         (options_.engine == EngineChoice::automatic || options_.engine == EngineChoice::exact);
}

Reasoner* Workspace::shortcut(const Assumptions& assumptions, bool counts) {
  if (!may_use_circuits()) return nullptr;
  return guarded([&] {
    if (!pipelines_.contains(assumptions)) circuits_.catch_up(assumptions);
    return circuits_.find_if_quicker(assumptions, counts);
  });
}

RandomStream Workspace::next_stream() {
  return {{options_.seed, Purpose::circuit_draws}, streams_++};
}

Options Workspace::options_with_new_seed() {
  Options options = options_;
  options.seed = next_stream().word();
  return options;
}

Count Workspace::count(const Assumptions& assumptions, const CountOptions& request) {
  Count count;
  if (Reasoner* const reasoner = shortcut(assumptions, true)) {
    count = reasoner->count(assumptions);
    if (request.on_bounds && weight_kind(formula_) <= WeightKind::not_negative) {
      request.on_bounds({count.value, count.value, count.value});
    }
    return count;
  }
  ask_pipeline(assumptions, [&](Pipeline& pipeline) {
    count = pipeline.count({request.epsilon, request.delta}, request.on_bounds, request.estimate);
    return count.is_exact;
  });
  return count;
}

SamplingMethod Workspace::sample(const Assumptions& assumptions, const SampleRequest& request,
                                 bool full, const SampleSink& sink) {
  if (!std::exchange(options_.will_sample, true)) pipelines_.clear();
  SamplingMethod method = SamplingMethod::trace;
  const bool needs_hidden = full && formula_.projected_count() < formula_.variable_count;
  Reasoner* const reasoner = needs_hidden ? nullptr : shortcut(assumptions, false);
  if (reasoner == nullptr) {
    ask_pipeline(assumptions, [&](Pipeline& pipeline) {
      method = pipeline.sample(request, full, sink);
      return method <= SamplingMethod::tables;
    });
    return method;
  }
  const Chances& chances = reasoner->chances(assumptions);
  RandomStream random = next_stream();
  draw_samples(chances, formula_, request.samples, random, sink, options_.progress);
  return method;
}

SamplingMethod Workspace::sample_distinct(const Assumptions& assumptions,
                                          const SampleRequest& request, bool full,
                                          const SampleSink& sink) {
  std::unordered_set<Bits> given;
  bool wants_more = request.samples > 0;
  const auto give = [&](std::span<const Lit> sample) {
    wants_more = sink(sample) && given.size() < request.samples;
  };
  // Dropping repeats is right for any sampler, but ends only if there are enough solutions.
  const SampleRequest with_repeats{
      wants_more ? whole_above(2 * static_cast<double>(request.samples) + 64) : 0,
      {above_zero(std::expm1(std::log1p(request.guarantee.epsilon) / 2)), request.guarantee.delta}};
  const auto draw_from = [&](Workspace& workspace) {
    std::uint64_t repeats = 0;
    return workspace.sample(assumptions, with_repeats, full, [&](std::span<const Lit> sample) {
      if (given.insert(projected_values(formula_, sample)).second) {
        give(sample);
      } else {
        ++repeats;
      }
      return wants_more && repeats < 64 + given.size();
    });
  };
  const SamplingMethod method = draw_from(*this);
  // A circuit lacks the weights of tables, so clauses rule out what has been given.
  while (wants_more && formula_.has_weighted_tables()) {
    const Formula rest = without_solutions(formula_, given);
    Workspace workspace(rest, options_with_new_seed());
    try {
      draw_from(workspace);
    } catch (const NoSolutions&) {
      wants_more = false;
    }
  }
  if (!wants_more) return method;

  const std::unique_ptr<Lister> all = lister(assumptions);
  std::vector<Bits> listed;
  while (const Bits* solution = all->circuit() ? nullptr : all->next()) listed.push_back(*solution);
  const auto places = static_cast<Var>(formula_.projected_count());
  Reasoner reasoner(formula_, all->circuit()
                                  ? all->circuit()
                                  : std::make_shared<Circuit>(Circuit::of(places, listed)));
  CircuitSampler sampler(reasoner.chances(assumptions));
  RandomStream random = next_stream();
  std::optional<Completer> completer;
  if (full && formula_.projection) completer.emplace(assuming(formula_, assumptions));
  while (const Bits* const solution = wants_more ? sampler.draw_distinct(random) : nullptr) {
    if (!given.insert(*solution).second) continue;
    options_.progress("sampling", given.size(), request.samples);
    const std::vector<Lit> literals = projected_literals(formula_, *solution);
    give(completer ? completer->complete(literals) : literals);
  }
  return method;
}

Marginals Workspace::marginals(const Assumptions& assumptions, const Guarantee& guarantee,
                               bool with_outputs) {
  formula_.require_chances();
  if (!with_outputs) return projected_marginals(assumptions, guarantee);

  const Guarantee each{guarantee.epsilon, above_zero(guarantee.delta / 2)};
  Marginals found = projected_marginals(assumptions, each);
  const Marginals of_outputs = output_marginals(assumptions, each);
  for (const auto& [place, share] : of_outputs.tiny_shares)
    found.tiny_shares.emplace(found.shares.size() + place, share);
  found.shares.insert(found.shares.end(), of_outputs.shares.begin(), of_outputs.shares.end());
  found.is_exact &= of_outputs.is_exact;
  found.samples += of_outputs.samples;
  return found;
}

Marginals Workspace::output_marginals(const Assumptions& assumptions, const Guarantee& guarantee) {
  std::optional<Marginals> found;
  if (options_.engine == EngineChoice::exact || options_.engine == EngineChoice::tables) {
    found = exact_output_shares(formula_, assumptions, [&](const Assumptions& assumed) {
      return count(assumed, {}).value;
    });
  } else if (options_.engine == EngineChoice::automatic && suits_diagram(formula_)) {
    options_.progress("building decision diagrams of the outputs", 0, 0);
    found = exact_output_shares(
        formula_, assumptions,
        counter_by_diagrams(formula_, worth_of_exact_shares / 2, options_.cache_bytes));
  }
  if (found) return std::move(*found);
  OutputFrequencies frequencies(formula_);
  sample(assumptions, require_feasible(samples_for(guarantee, formula_.outputs.size())), false,
         [&](std::span<const Lit> inputs) {
           frequencies.add(inputs);
           return true;
         });
  return std::move(frequencies).shares();
}

Marginals Workspace::projected_marginals(const Assumptions& assumptions,
                                         const Guarantee& guarantee) {
  const SampleRequest request = samples_for(guarantee, formula_.projected_count());
  if (options_.engine == EngineChoice::hashing || options_.engine == EngineChoice::envelope)
    return estimate_marginals(assumptions, request).first;

  // They are also worth the time that even the cheapest samples would take.
  double worth = worth_of_exact_shares + 20 * static_cast<double>(request.samples) *
                                             static_cast<double>(formula_.projected_count());
  if (options_.engine == EngineChoice::exact) worth = HUGE_VAL;
  ExactMarginals exact(formula_, assumptions, options_, circuits_);
  std::optional<Marginals> found = guarded([&]() -> std::optional<Marginals> {
    if (!may_use_circuits()) return exact.find_within(worth);
    circuits_.catch_up(assumptions);
    Reasoner* const reasoner = circuits_.find(assumptions);
    return reasoner != nullptr ? reasoner->chances(assumptions).marginals()
                               : exact.find_within(worth);
  });
  if (found) return std::move(*found);

  const auto estimate = estimate_marginals(assumptions, request);
  // If the samples came from an exact engine, its way to the shares is most likely within reach
  // too.
  if (estimate.second == SamplingMethod::trace)
    found = guarded([&] { return exact.from_circuit(3 * exact_work_); });
  if (estimate.second == SamplingMethod::tables) found = exact.from_tables(3 * exact_work_);
  return found.value_or(estimate.first);
}

std::pair<Marginals, SamplingMethod> Workspace::estimate_marginals(const Assumptions& assumptions,
                                                                   const SampleRequest& request) {
  require_feasible(request);
  Marginals estimate{std::vector<double>(formula_.projected_count()), false, request.samples};
  const SamplingMethod method =
      sample(assumptions, request, false, [&](std::span<const Lit> sample) {
        for (std::size_t place = 0; place < sample.size(); ++place) {
          estimate.shares[place] += sample[place].is_positive() ? 1 : 0;
        }
        return true;
      });
  for (double& share : estimate.shares) share /= static_cast<double>(request.samples);
  return {std::move(estimate), method};
}

std::unique_ptr<Lister> Workspace::lister(const Assumptions& assumptions) {
  if (const Reasoner* const reasoner = circuits_.find(assumptions)) {
    return std::make_unique<Lister>(reasoner->circuit(), excluded_literals(formula_, assumptions));
  }
  return std::make_unique<Lister>(
      assuming(assuming(formula_, assumptions), formula_.ruling_out_weightless()), options_);
}

Reasoner& Workspace::reasoner(const Assumptions& assumptions) {
  if (Reasoner* const known = circuits_.find(assumptions)) return *known;
  return *guarded([&] { return circuits_.compile(assumptions, unlimited); });
}

std::shared_ptr<const Circuit> Workspace::compile(const Assumptions& assumptions) {
  // Only the gates of a given circuit could be compiled, which would be far slower.
  if (!formula_.compiled || assumptions.empty() || circuits_.find(assumptions) == nullptr)
    return guarded([&] { return circuits_.compile(assumptions, unlimited); })->circuit();
  const Circuit& whole = *reasoner(assumptions).circuit();
  std::vector<Var> places(whole.variable_count());
  std::iota(places.begin(), places.end(), Var{0});
  return std::make_shared<const Circuit>(
      rewritten(whole, denied_by(assumptions, formula_), places, whole.variable_count()));
}

std::vector<Lit> Workspace::backbone(const Assumptions& assumptions, std::span<const Var> variables,
                                     Work budget) {
  const Reasoner* const known = circuits_.find(assumptions);
  if (known != nullptr &&
      std::ranges::all_of(variables, [&](Var var) { return formula_.is_projected(var); }))
    return backbone_of(*known->circuit(), excluded_literals(formula_, assumptions), formula_,
                       variables);
  Assumptions required = formula_.ruling_out_weightless();
  required.insert(required.end(), assumptions.begin(), assumptions.end());
  return backbone_of(formula_, required, variables, options_.progress, budget);
}

Best Workspace::best(const Assumptions& assumptions, const BestRequest& request) {
  return guarded(
      [&] { return best_solutions(formula_, assumptions, request, options_, circuits_); });
}

ArithmeticCircuit Workspace::arithmetic_under(const Assumptions& assumptions) {
  if (formula_.has_tables()) {
    const auto most_steps =
        static_cast<double>(options_.cache_bytes) / BatchEvaluator::bytes_per_slot;
    if (auto found = arithmetic_of_tables(assuming(formula_, assumptions), most_steps))
      return std::move(*found);
  }
  if (!formula_.has_weighted_tables())
    return arithmetic_of(*reasoner(assumptions).circuit(), formula_, formula_);
  const Formula clauses = with_tables_as_clauses(formula_, Weighting::keep);
  return arithmetic_of(*Circuits(clauses, options_).compile(assumptions, unlimited)->circuit(),
                       clauses, formula_);
}

Evaluation Workspace::evaluate(const Assumptions& assumptions, std::span<const double> weights,
                               std::size_t vectors, bool wants_gradients) {
  if (formula_.multiplier < 0 || !formula_.complex_multiplier().is_real())
    throw UnsupportedWeights(
        "the formula's multiplier is negative or complex, so a count has no logarithm");
  Assumptions hidden = assumptions;
  std::erase_if(hidden, [&](Lit lit) { return formula_.is_projected(lit.var()); });
  if (!batches_ || batches_->first != hidden)
    batches_.emplace(hidden,
                     std::make_unique<BatchEvaluator>(arithmetic_under(hidden), options_.threads));
  return batches_->second->evaluate(weights, vectors, denied_by(assumptions, formula_),
                                    wants_gradients);
}

}  // namespace quadrat::internal
