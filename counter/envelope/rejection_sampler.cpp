#include "counter/envelope/rejection_sampler.hpp"

#include <algorithm>

#include "core/grouped.hpp"
#include "quadrat/errors.hpp"
#include "structure/components.hpp"

namespace quadrat::internal {
namespace {

void ignore_batch(const DrawBatch& /*batch*/, const Envelope& /*envelope*/) {}

}  // namespace

RejectionSampler::RejectionSampler(const EnvelopeProblem& whole, const RejectionSettings& settings,
                                   Checkpoint checkpoint)
    : settings_(settings), checkpoint_(std::move(checkpoint)) {
  split(whole);
  workers_.resize(settings.threads);
  for (EnvelopeWorker& worker : workers_) {
    for (const Component& component : components_) worker.add(component.search.problem());
  }
  dispatcher_.emplace(workers_, settings.remote_workers);
}

// If two components are drawn together, their rates of acceptance multiply. So only those that
// small tables bound exactly are joined into one.
void RejectionSampler::split(const EnvelopeProblem& whole) {
  // A table joins its variables as a clause would.
  Cnf scopes{whole.cnf.variable_count, {}};
  std::vector<Lit> scope;
  for (const BitTable& table : whole.tables) {
    scope.resize(table.bits.size());
    std::ranges::transform(table.bits, scope.begin(), Lit::positive);
    scopes.clauses.add(scope);
  }
  const Cnf& structure = whole.tables.empty() ? whole.cnf : scopes;
  const Grouped<const BitTable*> tables_from(whole.cnf.variable_count, [&](auto emit) {
    for (const BitTable& table : whole.tables) emit(table.bits.front(), &table);
  });

  std::vector<Var> own_number(whole.cnf.variable_count);
  const auto component_of = [&](const Subformula& own) {
    meter_.charge(500 + 100 * own.variables.size() + 10 * own.cnf.size());
    EnvelopeProblem problem{own.cnf, own.select(whole.kinds), own.select(whole.weights)};
    if (!whole.phases.empty()) problem.phases = own.select(whole.phases);
    if (!whole.tables.empty()) problem.cnf.clauses.clear();
    for (Var var = 0; var < own.variables.size(); ++var) own_number[own.variables[var]] = var;
    for (const Var var : own.variables) {
      for (const BitTable* table : tables_from[var]) {
        for (Var& bit : problem.tables.emplace_back(*table).bits) bit = own_number[bit];
      }
    }
    return Component{
        own.variables,
        {std::make_shared<EnvelopeProblem>(std::move(problem)), settings_.max_i_bound}};
  };
  meter_.charge(10 * structure.size());
  const Shape smallest{std::min(first_i_bound, settings_.max_i_bound)};
  Subformula tight;
  for (const Subformula& own : components_of(structure)) {
    Component component = component_of(own);
    const bool is_most = 2 * own.cnf.clauses.size() > structure.clauses.size();
    if (!is_most && lay_out(*component.search.problem(), smallest, meter_).is_tight) {
      tight.append(own);
    } else {
      components_.push_back(std::move(component));
    }
  }
  if (!tight.variables.empty()) components_.push_back(component_of(tight));
}

Division RejectionSampler::divide(const CountedComponents& offered, Var variable_count) const {
  Bits is_left_out(variable_count);
  for (const auto& component : offered) {
    // One that weighs nothing has no samples.
    for (const Var var : component->variables) is_left_out[var] = !component->count.is_zero();
  }
  Division division;
  for (std::size_t component = 0; component < size(); ++component) {
    const std::vector<Var>& variables = components_[component].variables;
    if (std::ranges::all_of(variables, [&](Var var) { return is_left_out.test(var); })) continue;
    division.own.push_back(component);
    for (const Var var : variables) is_left_out.reset(var);
  }
  for (const auto& component : offered) {
    if (is_left_out[component->variables.front()]) division.left_out.push_back(component);
  }
  division.factor = count_of(division.left_out).as_real();
  return division;
}

bool RejectionSampler::ensure_envelope(std::size_t component) {
  const IBoundSearch& search = components_[component].search;
  while (!search.envelope() && search.can_tighten()) tighten(component);
  return search.envelope() != nullptr;
}

void RejectionSampler::draw(std::size_t component, std::uint64_t hits, const Sink& sink,
                            std::uint64_t later) {
  const IBoundSearch& search = components_[component].search;
  while (hits > 0) {
    if (search.envelope()->most() == 0) throw NoSolutions();
    const double all_hits = static_cast<double>(hits) + static_cast<double>(later);
    if (pays_to_tighten(component, all_hits) && !search.is_turn_of_draws()) {
      tighten(component);
    } else {
      hits -= draw_on_workers(component, hits, sink);
    }
  }
}

// A hit is each solution in proportion to its weight, and the components are independent.
void RejectionSampler::sample(std::span<const std::size_t> components, std::span<Model> models,
                              std::uint64_t later) {
  for (const std::size_t component : components) {
    const std::vector<Var>& variables = components_[component].variables;
    auto next = models.begin();
    const auto take = [&](const DrawBatch& batch, const Envelope&) {
      for (const DrawBatch::Hit& hit : batch.hits) {
        Model& model = *next++;
        for (Var var = 0; var < variables.size(); ++var) model[variables[var]] = hit.model[var];
      }
    };
    draw(component, models.size(), take, later);
  }
}

double RejectionSampler::work_per_hit(std::span<const std::size_t> components) const {
  double work = 1;
  for (const std::size_t component : components)
    work += components_[component].search.work_per_hit();
  return work;
}

void RejectionSampler::find_first_hits(std::span<const std::size_t> components, std::uint64_t hits,
                                       std::uint64_t later) {
  for (const std::size_t component : components) {
    draw(component, hits - std::min(hits, components_[component].search.hits_seen()), ignore_batch,
         later);
  }
}

void RejectionSampler::tune(std::span<const std::size_t> components, std::uint64_t hits,
                            Work budget) {
  constexpr double enough_to_judge = 30;
  for (const std::size_t component : components) {
    const IBoundSearch& search = components_[component].search;
    const Work share = budget / components.size();
    const Work end = meter_.total() + share / 2;
    while (pays_to_tighten(component, static_cast<double>(hits)) &&
           meter_.total() + search.next_attempt() <= end) {
      tighten(component);
    }
    const double cheap = static_cast<double>(share) / 8 / search.work_per_hit();
    draw(component, static_cast<std::uint64_t>(std::min(cheap, enough_to_judge)), ignore_batch);
  }
}

void RejectionSampler::recover() {
  for (EnvelopeWorker& worker : workers_) worker.recover();
}

// Only one worker tightens, but the draws are shared among all.
bool RejectionSampler::pays_to_tighten(std::size_t component, double hits) const {
  const IBoundSearch& search = components_[component].search;
  return search.pays_to_tighten(hits / dispatcher_->size()) &&
         bytes_held_ + search.bytes_of_next_attempt() <= bytes_for_now_;
}

void RejectionSampler::tighten(std::size_t component) {
  IBoundSearch& search = components_[component].search;
  search.tighten(settings_.bytes - std::min(bytes_held_, settings_.bytes), meter_);
  bytes_held_ +=
      search.bytes_held() - std::exchange(components_[component].bytes, search.bytes_held());
}

// Gives one task to each worker that is worth starting. The caller's thread has the first, so no
// result is passed on while that thread is at a checkpoint.
std::uint64_t RejectionSampler::draw_on_workers(std::size_t component, std::uint64_t wanted,
                                                const Sink& sink) {
  constexpr double least_for_a_thread = 1e6;
  // Tasks are short, so that hits are passed on and the envelope is reconsidered often.
  constexpr double most_in_a_task = 3e7;
  IBoundSearch& search = components_[component].search;
  const Envelope& envelope = *search.envelope();
  for (EnvelopeWorker& worker : workers_) worker.supply(component, search.envelope());

  const double work = search.work_to_draw(wanted);
  // Another process has to build the envelope first.
  const double least_remote = dispatcher_->least_work();
  const bool uses_remote = dispatcher_->has_remote_workers() &&
                           work > 2 * least_remote + static_cast<double>(search.next_attempt());
  const double least_task = uses_remote ? least_remote : least_for_a_thread;
  const auto tasks = static_cast<unsigned>(std::clamp<double>(
      work / least_task, 1, uses_remote ? dispatcher_->size() : settings_.threads));
  const auto draws = static_cast<std::uint64_t>(1 + std::min(work / tasks, most_in_a_task) /
                                                        search.work_per_draw());
  const std::uint64_t first = std::exchange(tasks_dealt_, tasks_dealt_ + tasks);

  const auto make_task = [&](std::uint64_t index) {
    const StreamKey key{settings_.seed, Purpose::envelope_draws};
    return EnvelopeTask{
        component, envelope.recipe(), envelope.log_upper(), {key, first + index, draws, wanted}};
  };
  std::uint64_t missing = wanted;
  Work longest = 0;
  const auto consume = [&](DrawBatch batch) {
    search.observe(batch);
    longest = std::max(longest, batch.work);
    if (missing == 0) return true;
    batch.end_at(missing);
    missing -= batch.hits.size();
    if (watcher_) watcher_(component, batch, envelope);
    sink(batch, envelope);
    return true;
  };
  // Among remote workers the first local one may run on any thread, so it is charged afterwards.
  workers_.front().charge_to(uses_remote ? nullptr : &meter_);
  dispatcher_->run_in_order(tasks, make_task, consume, !uses_remote);
  if (uses_remote) meter_.charge(longest);
  return wanted - missing;
}

}  // namespace quadrat::internal
